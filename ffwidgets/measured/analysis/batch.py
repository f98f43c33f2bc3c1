"""Many files at once."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ffwidgets.core.values import checked_flag
from ffwidgets.measured.analysis.conditions import LabConditions
from ffwidgets.measured.analysis.results import Results
from ffwidgets.measured.analysis.rows import Row, as_flat_records, file_rows
from ffwidgets.measured.reading import ReadError, read_iv
from ffwidgets.measured.sweep import Sweep

Source = str | os.PathLike[str] | Sweep


def analyze(
    sources: Source | Iterable[Source],
    *,
    fit: bool = False,
    irradiance_w_m2: float | None = None,
    temperature_k: float | None = None,
    cells_in_series: float | None = None,
    **overrides: Any,
) -> list[dict[str, Any]]:
    """Measure, and perhaps fit, every sweep of some lab files, as `ffwidgets analyze --csv` does.

        efficiency = P_mp / (irradiance × area)

    Args:
        sources: The path of a file, a `Sweep`, or any number of either, such as `Path("lab").glob("*.csv")`.
        fit: Whether to fit one diode to each sweep.
        irradiance_w_m2: The light on every sweep, in W/m². An efficiency needs it, and either a current
            density or `area_cm2`, which is the lit area of the whole device.
        temperature_k: The temperature in K, for the fitted ideality. 298.15 if not given.
        cells_in_series: The number of cells or junctions, for the fitted ideality. 1 if not given.
        **overrides: Keywords of `read_iv`, such as `area_cm2` and `current_unit`, for every file.

    Returns:
        A dict for each sweep, all with the same keys, so that `pandas.DataFrame(rows)` takes them as they
        are. Values are in V, in `current_unit` and in the matching ohms, and None marks a gap. A file that
        cannot be read does not stop the rest: it has one row, with the reason in `error`. Look at
        `has_warning` and `notes` before you quote a number.
    """
    conditions = batch_conditions(irradiance_w_m2, temperature_k, cells_in_series)
    is_fitted = bool(checked_flag("fit", fit))
    rows: list[Row] = []
    for source in [sources] if isinstance(sources, str | os.PathLike | Sweep) else sources:
        if isinstance(source, Sweep):
            rows += _sweep_rows("", [_per_area(source, overrides)], conditions, fit=is_fitted)
        elif isinstance(source, str | os.PathLike):
            read = partial(read_iv, Path(source).expanduser(), **overrides)
            rows += read_rows(str(source), read, conditions, fit=is_fitted)
        else:
            raise ValueError(f"sources holds a {type(source).__name__}, but must hold paths or Sweeps.")
    return as_flat_records(rows)


def batch_conditions(
    irradiance_w_m2: float | None, temperature_k: float | None, cells_in_series: float | None
) -> LabConditions:
    """The conditions of a batch, in which any area or density is that of the whole device."""
    if irradiance_w_m2 is not None and not irradiance_w_m2 > 0:
        raise ValueError(f"The irradiance is {irradiance_w_m2:g} W/m², but must be above 0. One sun is 1000.")
    return LabConditions(
        irradiance_w_m2=irradiance_w_m2,
        temperature_k=temperature_k,
        cells_in_series=cells_in_series,
        layout="whole",
    )


def read_rows(
    file: str,
    read: Callable[[], list[Sweep]],
    conditions: LabConditions,
    *,
    fit: bool,
    refusal: type[ValueError] = ReadError,
) -> list[Row]:
    """A row for each sweep that `read` gives. If it raises `refusal` or OSError, one row with that error."""
    try:
        sweeps = read()
    except (refusal, OSError) as error:
        return [Row(file, None, error=error)]
    return _sweep_rows(file, sweeps, conditions, fit=fit)


def _sweep_rows(file: str, sweeps: Iterable[Sweep], conditions: LabConditions, *, fit: bool) -> list[Row]:
    return file_rows(file, [Results(sweep, conditions, {} if fit else None) for sweep in sweeps])


def _per_area(sweep: Sweep, overrides: Mapping[str, Any]) -> Sweep:
    """A sweep that needs no reading, as a density if there is an area, like one that was read."""
    if unused := sorted(overrides.keys() - {"area_cm2"}):
        raise ValueError(f"{unused[0]} tells how to read a file, so it cannot apply to a Sweep.")
    area = LabConditions(**overrides).area_cm2
    if area is None or sweep.current_unit != "A":
        return sweep
    return replace(sweep, current=sweep.current / area, current_unit="A/cm2", illuminated=sweep.is_light)
