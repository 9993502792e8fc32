"""Put passes and setups in order: for feeders that stay mounted, for dates, and for the shop floor as it is."""
