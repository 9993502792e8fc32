"""One module for each screen. Each lists its `ROUTES`."""
