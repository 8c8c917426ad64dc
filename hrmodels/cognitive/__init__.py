"""Human cognitive reliability: failure as a function of the time there is over the time usually taken."""
