"""Which operating mode each unit was in, as its journal tells it. Verdicts, KPIs and the DCS audit all read this."""
