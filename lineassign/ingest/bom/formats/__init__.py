"""Any file that describes a board, as sheets of rows."""
