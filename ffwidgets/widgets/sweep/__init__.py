"""The parts of `SweepPlot`."""
