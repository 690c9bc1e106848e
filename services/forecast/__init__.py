"""Cases to come: the next weeks, the planner's years ahead, and how forecasts have scored."""
