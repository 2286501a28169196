"""Tables of the comparison."""
