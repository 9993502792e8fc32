"""Check the inputs and load them as a Plant, as they are or under a what-if."""
