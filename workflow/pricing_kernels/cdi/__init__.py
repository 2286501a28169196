"""Conditional density integration, after Linn, Shive and Shumway (2015)."""
