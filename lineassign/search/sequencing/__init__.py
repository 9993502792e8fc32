"""Which line, setup and position each pass has."""
