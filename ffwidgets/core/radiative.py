"""The radiative limit: the best that one junction can do in sunlight.

W. Shockley and H. J. Queisser, J. Appl. Phys. 32, 510 (1961). Every photon above the band gap gives one
electron, and the only recombination is the light that the cell emits from its front.
"""

import math

import numpy as np

from ffwidgets.core.constants import ELEMENTARY_CHARGE, ONE_SUN, VOLTS_PER_KELVIN, Values

_PLANCK, _LIGHT_SPEED = 6.62607015e-34, 299_792_458.0  # exact in the SI
#: q·2π/(h³c²), in A/cm² for energies in eV.
_EMISSION = 2 * math.pi * ELEMENTARY_CHARGE**4 / (_PLANCK**3 * _LIGHT_SPEED**2) / 1e4

LEAST_GAP, MOST_GAP = 0.3, 4.0
#: q times the photons above a gap, in mA/cm², for gaps 0.01 eV apart. Integrated by the trapezium rule
#: from the global spectrum of ASTM G173-03 (AM1.5G), as pvlib distributes it.
_TABLE = """
68.983 68.982 68.691 68.377 68.062 67.761 67.452 67.247 67.15 67.083 66.951 66.892 66.812 66.775 66.774
66.774 66.774 66.774 66.774 66.774 66.745 66.52 66.204 65.825 65.36 64.862 64.325 63.794 63.245 62.688
62.205 61.779 61.526 61.167 61.087 61.083 61.083 61.083 61.082 61.031 60.701 60.169 59.596 58.969 58.327
57.677 57.033 56.376 55.738 55.116 54.46 53.814 53.217 52.729 52.468 52.29 52.147 52.086 52.063 52.062
52.061 52.061 52.056 51.827 51.461 50.982 50.441 49.868 49.346 48.796 48.22 47.653 47.113 46.612 46.122
45.662 45.197 44.802 44.56 44.364 44.23 44.111 43.811 43.391 42.923 42.438 41.95 41.461 40.969 40.476 39.985
39.496 39.013 38.529 38.053 37.575 37.113 36.712 36.332 36.034 35.818 35.629 35.44 35.321 35.032 34.661
34.337 34.001 33.668 33.302 32.881 32.465 32.052 31.642 31.241 30.838 30.462 30.068 29.68 29.313 28.973
28.644 28.333 27.993 27.625 27.263 26.904 26.549 26.188 25.826 25.467 25.115 24.817 24.673 24.396 24.053
23.714 23.38 23.06 22.745 22.456 22.19 21.914 21.667 21.366 21.06 20.759 20.471 20.182 19.906 19.646 19.399
19.112 18.827 18.545 18.267 17.991 17.721 17.46 17.216 16.968 16.717 16.471 16.219 15.973 15.728 15.49
15.261 15.035 14.812 14.586 14.361 14.143 13.925 13.708 13.492 13.282 13.076 12.872 12.674 12.48 12.295
12.096 11.897 11.705 11.52 11.336 11.152 10.974 10.796 10.62 10.444 10.274 10.104 9.932 9.762 9.595 9.432
9.269 9.11 8.958 8.801 8.645 8.496 8.341 8.192 8.052 7.906 7.764 7.628 7.503 7.37 7.236 7.098 6.964 6.832
6.702 6.576 6.452 6.327 6.201 6.074 5.953 5.833 5.718 5.61 5.501 5.384 5.267 5.151 5.038 4.927 4.817 4.709
4.605 4.501 4.4 4.298 4.196 4.094 3.996 3.899 3.802 3.708 3.618 3.524 3.432 3.343 3.26 3.179 3.098 3.019
2.945 2.878 2.806 2.734 2.671 2.605 2.554 2.505 2.447 2.387 2.325 2.265 2.204 2.144 2.087 2.03 1.972 1.914
1.859 1.803 1.75 1.7 1.647 1.598 1.549 1.499 1.449 1.399 1.351 1.306 1.272 1.25 1.218 1.194 1.174 1.142
1.111 1.083 1.058 1.034 1.01 0.9885 0.9714 0.9505 0.9239 0.8989 0.8706 0.8434 0.8201 0.7991 0.7801 0.7593
0.7363 0.713 0.6889 0.667 0.6442 0.6209 0.6002 0.5813 0.5628 0.5461 0.5298 0.5124 0.4985 0.4855 0.471 0.4543
0.4366 0.4199 0.4052 0.3904 0.3749 0.3608 0.3477 0.3346 0.3214 0.3084 0.2965 0.2849 0.2717 0.2589 0.2466
0.2339 0.222 0.2108 0.2009 0.1912 0.1803 0.1694 0.1593 0.149 0.1388 0.129 0.1185 0.1081 0.09944 0.0908
0.08176 0.07363 0.06713 0.06106 0.05587 0.05113 0.04605 0.04082 0.03631 0.03211 0.02823 0.02452 0.02129
0.01869 0.01605 0.01352 0.0113 0.009276 0.007467 0.00589 0.004673
"""
_CURRENTS = np.array(_TABLE.split(), float) / 1000
_GAPS = np.linspace(LEAST_GAP, MOST_GAP, _CURRENTS.size)


def has_limit(band_gap_ev: Values, temperature_k: Values) -> Values:
    """Whether the table holds this gap, and I_0 at this temperature fits a float."""
    in_table = (band_gap_ev >= LEAST_GAP) & (band_gap_ev <= MOST_GAP)
    return in_table & (band_gap_ev < 650 * temperature_k * VOLTS_PER_KELVIN)


def photocurrent_density(band_gap_ev: Values, irradiance_w_m2: Values) -> Values:
    """The most photocurrent that sunlight can give, in A/cm²."""
    return np.interp(band_gap_ev, _GAPS, _CURRENTS) * (irradiance_w_m2 / ONE_SUN)


def log_saturation_density(band_gap_ev: Values, temperature_k: Values) -> Values:
    """ln of the least I_0 in A/cm²: of q·2π/(h³c²)·∫ E²/(e^(E/kT) − 1) dE, from the gap up.

    The integral is a series in e^(−E_g/kT). Three terms give ten digits wherever E_g is above 8·kT.
    """
    kt = temperature_k * VOLTS_PER_KELVIN
    x = band_gap_ev / kt
    series = sum(np.exp((1 - m) * x) * (x * x / m + 2 * x / m**2 + 2 / m**3) for m in (1, 2, 3))
    return np.log(_EMISSION * kt**3 * series) - x


def most_v_oc(band_gap_ev: Values, temperature_k: Values, irradiance_w_m2: Values) -> Values:
    """The highest V_oc of one cell, in V. It rises by kT/q·ln(suns)."""
    with np.errstate(all="ignore"):
        log_light = np.log(photocurrent_density(band_gap_ev, irradiance_w_m2))
        ratio = log_light - log_saturation_density(band_gap_ev, temperature_k)
        return temperature_k * VOLTS_PER_KELVIN * np.logaddexp(0.0, ratio)
