"""The tables of the information SDF study."""
