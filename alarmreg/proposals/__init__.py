"""Changes that wait for a second approver, on a site that asks for one."""
