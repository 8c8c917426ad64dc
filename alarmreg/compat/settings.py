"""Released names of the settings."""

PLANNER = "-c random_page_cost=1.1 -c jit=off"

# These are now limits of each site's philosophy.
USUAL_T99_MIN = 20.0
LEAST_DEAD_TIME_MIN = 1.0
LEAST_MART_MIN = {"field": 10, "control_room": 5}
