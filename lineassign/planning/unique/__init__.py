"""A setup for each pass."""
