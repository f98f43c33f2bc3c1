"""What an `IVPlot` shows."""
