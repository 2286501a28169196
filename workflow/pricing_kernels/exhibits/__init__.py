"""Table and figure writers, the scorecard and the report."""
