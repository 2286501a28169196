"""Step functions of the comparison."""
