"""Physical constants, and the names of the array types."""

from typing import Any, TypeAlias

import numpy as np

BOLTZMANN = 1.380649e-23  #: k in J/K, exact in the SI.
ELEMENTARY_CHARGE = 1.602176634e-19  #: q in C, exact in the SI.
VOLTS_PER_KELVIN = BOLTZMANN / ELEMENTARY_CHARGE  #: k/q.
ZERO_CELSIUS = 273.15  #: In K.
STANDARD_TEMPERATURE_K = 298.15  #: 25 °C, at which datasheets are written.
ONE_SUN = 1000.0  #: W/m².

#: A float or an array of floats; as an argument, a list too. Which it is depends on the cell, and
#: a type checker cannot know that, so it is `Any`: a union would need a cast at every use.
Values: TypeAlias = Any
Array: TypeAlias = "np.ndarray[Any, np.dtype[np.float64]]"
Mask: TypeAlias = "np.ndarray[Any, np.dtype[np.bool_]]"
