"""`CellState` and the views that draw it."""
