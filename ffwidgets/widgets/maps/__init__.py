"""The parts of `ErrorMap` that depend on a state. What it draws is in `scenes/maps`."""
