"""Figures that describe the option data."""
