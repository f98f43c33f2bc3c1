"""The parts of `ErrorMap` and `RegimeMap`."""
