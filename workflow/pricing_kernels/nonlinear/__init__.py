"""The non-linear market model of Sichert (2023)."""
