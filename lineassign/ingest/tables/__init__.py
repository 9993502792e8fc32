"""From sheets to the input tables: which table a sheet holds, what its columns mean, and writing its rows."""
