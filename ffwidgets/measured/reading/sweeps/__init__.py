"""Stage 5: scans become sweeps, in volts and amperes, labelled and tested."""
