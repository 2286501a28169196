"""Figures of the HJ study."""
