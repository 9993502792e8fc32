"""From the text of one cell to a number, a unit, a flag, a date or a time of day."""
