"""The workflow's estimates: each takes panels and settings, and returns one dataset."""
