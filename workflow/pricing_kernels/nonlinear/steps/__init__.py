"""Workflow steps: panels and settings in, one dataset out."""
