"""Files to xarray panels."""
