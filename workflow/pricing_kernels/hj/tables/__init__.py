"""Tables of the HJ study."""
