"""Decisions built on the planner: the best plan for a budget, targets and timing."""
