"""The figures of the CDI study."""
