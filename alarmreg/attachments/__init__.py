"""Files and links that are attached to evidence, alarms, IPL claims and scenarios."""
