"""`alarmreg assess`: verdicts from files alone, with no site to set up."""
