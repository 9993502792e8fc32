"""Compiled local search and bounds over plain arrays. Only this package imports Numba."""
