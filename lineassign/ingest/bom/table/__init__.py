"""From the rows of a sheet to a list of designators."""
