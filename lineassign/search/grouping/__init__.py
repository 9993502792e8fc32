"""Which passes share a setup."""
