"""The workshop screens, which draw on the KPIs, and the response manual as a PDF."""
