"""Figures of the equilibrium model."""
