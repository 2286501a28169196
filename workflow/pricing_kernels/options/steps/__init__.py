"""Workflow steps: panels in, estimates out."""
