"""What is worked out from the record: performance figures, verdicts and reports."""

import alarmreg  # noqa: F401  (it serves the old names of this package too)
