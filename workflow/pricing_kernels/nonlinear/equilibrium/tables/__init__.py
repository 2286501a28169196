"""Tables of the equilibrium model."""
