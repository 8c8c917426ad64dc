"""`alarmreg assess` and `alarmreg plan`: verdicts and plans from files alone, with no site to set up."""
