"""Reading lab files."""
