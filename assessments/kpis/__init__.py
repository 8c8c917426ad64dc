"""The calculation of the ISA-18.2 and EEMUA 191 KPIs. Verdicts and the performance pages both read it."""
