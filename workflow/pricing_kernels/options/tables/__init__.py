"""Tables that describe the option data."""
