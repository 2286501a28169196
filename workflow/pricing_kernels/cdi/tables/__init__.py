"""The tables of the CDI study."""
