"""Regressions, standard errors and bootstraps that the studies share."""
