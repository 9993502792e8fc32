"""Passes share setups, and every setup is torn down."""
