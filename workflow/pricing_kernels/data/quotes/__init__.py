"""Read option quotes in the layouts of data vendors into the `quotes` panel."""
