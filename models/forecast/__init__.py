"""The forecast for 1 to 12 weeks: one regression of counts, shared by all places."""

HORIZONS = 12
LEVELS = (0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975)
