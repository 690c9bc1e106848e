"""The model behind the planner's sliders. docs/planning-model.md has its equations."""
