"""The planner: `offers` of work are found for each alarm, `ranking` orders them, and `planner` writes the plan."""
