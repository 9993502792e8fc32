"""Search for plans in which feeders stay mounted from one setup to the next."""
