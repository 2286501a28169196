"""Estimators, readers and exhibits for five papers on the pricing kernel."""

__version__ = "1.0.0"
