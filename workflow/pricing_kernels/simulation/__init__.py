"""Economies whose pricing kernel is known."""
