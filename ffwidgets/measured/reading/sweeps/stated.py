"""What a file states about the area, the temperature and the light."""

from ffwidgets.measured.sweep import Sweep

_FIELDS = ("area_cm2", "temperature_k", "irradiance_w_m2")


def stated_conditions(sweep: Sweep) -> dict[str, float]:
    """Those of `area_cm2`, `temperature_k` and `irradiance_w_m2` that the sweep's file states."""
    return {
        name: note.arguments[name]
        for note in sweep.notes
        for name in _FIELDS
        if note.code.startswith("stated_") and name in note.arguments
    }
