"""An outbreak that moves between municipalities. docs/spread.md explains the method."""
