"""The figures of the information SDF study."""
