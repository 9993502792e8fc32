"""Bring a file of an older format to the present one, with all that its user has added."""
