"""The cell and its exact solution. Nothing here knows of widgets."""
