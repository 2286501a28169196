"""The estimates of the CDI study, as the workflow calls them."""
