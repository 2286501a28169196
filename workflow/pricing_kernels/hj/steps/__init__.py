"""Workflow steps of the HJ study: panels in, estimates out."""
