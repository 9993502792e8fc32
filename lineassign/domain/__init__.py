"""The plant, its plans, and the one definition of what a plan costs and when it is valid. No I/O."""
