"""The long-run risks model with GARCH variance (Sichert 2023, section VI), and its evidence."""
