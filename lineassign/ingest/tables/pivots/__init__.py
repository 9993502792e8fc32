"""Sheets with a column for each package, week or weekday, which are read as lists with a row for each cell."""
