"""The five methods side by side."""
