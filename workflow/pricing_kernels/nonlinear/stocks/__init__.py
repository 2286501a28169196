"""From daily stock records to decile portfolios and factors (Sichert 2023, Appendix D)."""
