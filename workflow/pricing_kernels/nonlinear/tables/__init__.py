"""Tables of the non-linear market model."""
