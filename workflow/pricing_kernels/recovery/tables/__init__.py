"""Tables of the recovery study."""
