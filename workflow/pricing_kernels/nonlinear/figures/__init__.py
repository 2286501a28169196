"""Figures of the non-linear market model."""
