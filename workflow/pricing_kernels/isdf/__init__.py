"""The information SDF of Ghosh, Julliard and Taylor (2018)."""
