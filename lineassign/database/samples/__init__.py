"""Synthetic plants, for the sample, the tests and the benchmarks."""
