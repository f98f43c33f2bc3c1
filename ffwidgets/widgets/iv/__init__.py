"""The parts of `IVPlot`."""
