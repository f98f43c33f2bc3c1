"""What sets a solar cell's fill factor: an exact solver, four papers' formulas and live widgets.

The names in `__all__` are the public interface; the modules behind them may move.
Each loads on first use, so solving a cell never imports a widget library.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

__version__ = "0.2.0"

_HOMES = {
    "Cell": "core.cell",
    "Device": "core.device",
    "TwoDiodeCell": "core.two_diode",
    "Series": "core.strings",
    "Parallel": "core.strings",
    "Module": "core.module",
    "Solution": "core.solver",
    "solve": "core.solver",
    "current": "core.curve",
    "voltage": "core.curve",
    "normalize": "core.normalized",
    "losses": "core.losses",
    "limit_shares": "core.limit_shares",
    "PRESETS": "core.presets",
    "Method": "methods.method",
    "METHODS": "methods.registry",
    "CLAIMS": "methods.claims",
    "Sweep": "measured.sweep",
    "read_iv": "measured.reading",
    "read_light_table": "measured.reading",
    "measure": "measured.measuring",
    "hysteresis": "measured.measuring",
    "fit": "measured.fitting",
    "suns_voc": "measured.characterizing",
    "characterize": "measured.characterizing",
    "analyze": "measured.analysis",
    "EXAMPLES": "measured.examples",
    "EXAMPLE_SETS": "measured.example_sets",
    "CellState": "widgets.state",
    "ParameterPanel": "widgets.parameter_panel",
    "IVPlot": "widgets.iv_plot",
    "MethodTable": "widgets.method_table",
    "Readout": "widgets.readout",
    "Explorer": "widgets.explorer",
    "SweepPlot": "widgets.sweep_plot",
    "ErrorMap": "widgets.error_map",
    "RegimeMap": "widgets.regime_map",
    "LossBreakdown": "widgets.loss_breakdown",
    "CircuitDiagram": "widgets.circuit_diagram",
    "ClaimsTable": "widgets.claims_table",
    "DataPanel": "widgets.data_panel",
    "ModuleView": "widgets.module_view",
    "CharacterizationView": "widgets.characterization_view",
    "LambertPlot": "widgets.lambert_plot",
    "FIGURES": "figures.registry",
    "ChoiceExercise": "course.exercises",
    "NumberExercise": "course.exercises",
    "SliderExercise": "course.exercises",
    "FunctionExercise": "course.exercises",
    "Target": "course.exercises",
    "Mistake": "course.exercises",
    "EXERCISES": "course.lessons",
    "ExerciseCard": "course.exercise_card",
    "ProgressPanel": "course.progress_panel",
    "DesignChallenge": "course.design_challenge",
    "DesignScoreboard": "course.design_scoreboard",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> _Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = value = getattr(_import_module(f".{_HOMES[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
