"""Option quotes to forwards, moments and densities."""
