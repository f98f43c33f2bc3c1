"""Measured I–V sweeps: reading files, measuring and fitting."""
