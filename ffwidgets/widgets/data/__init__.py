"""The steps of `DataPanel`."""
