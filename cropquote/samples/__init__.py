"""Synthetic data, from seeded code, for the workbooks and the benchmarks."""
