"""The shop as a planner describes it: lines, machines, speeds, working hours, feeders and stock."""
