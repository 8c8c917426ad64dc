"""Released names of the settings."""

PLANNER = "-c random_page_cost=1.1 -c jit=off"
