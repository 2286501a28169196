"""Figures of the recovery study."""
