"""Layer of protection analysis: how often each scenario ends in harm, as claimed and as supported today."""
