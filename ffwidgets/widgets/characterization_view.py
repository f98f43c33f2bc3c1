"""Several measurements of one device: every method's result, and its construction on the curves."""

import math
from collections.abc import Iterable, Sequence

import ipywidgets
from numpy.typing import ArrayLike

from ffwidgets.core.text import format_number, to_csv
from ffwidgets.measured.characterizing import Characterization, characterize
from ffwidgets.measured.characterizing.characterization import workings_of
from ffwidgets.measured.characterizing.diagnosis import METHOD_NAMES, resistance_unit
from ffwidgets.measured.notes import Note, as_keywords
from ffwidgets.measured.sweep import Sweep
from ffwidgets.scenes.characterization import PLOTS, Explained
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.controls import Input
from ffwidgets.widgets.kit.markup import note, table, typeset
from ffwidgets.widgets.kit.pictures import Pictures

#: These stand side by side at the top. The other plots take turns below them.
_SUMMARY = ("methods", "ladder")


class CharacterizationView(Pictures):
    """One device's series resistance by every method, and how each is found on its own curves.

    At the top are the diagnosis, each method's R_s with its 95% interval, and the ladder from the ideal
    fill factor to the measured one. Below them, buttons choose among the constructions, the fits, the
    pseudo curve and the local ideality. A method that cannot be used says which measurement it needs.

    Args:
        sweeps: Sweeps of one device, or a result of `characterize`.
        suns, i_sc, v_oc, temperature_k, cells_in_series: As for `characterize`.
        show: The plots to offer, in order; all by default. They are `"methods"`, `"ladder"`, each key of
            `series_resistance`, `"pseudo_curve"` and `"local_ideality"`. The diagnosis, the table and the
            downloads come with `"methods"`.
        working: False hides the arithmetic under each construction, for learners to do it themselves.
    """

    _css = """
    .widget-vbox > .ffw-CharacterizationView:not(:last-child) { margin-bottom: 1em; }
    .ffw-CharacterizationView .ffw-summary { flex-flow: row wrap; gap: 0 1.5em; }
    .ffw-CharacterizationView .ffw-summary > * { flex: 1 1 22em; min-width: 0; }
    .ffw-CharacterizationView .widget-toggle-buttons { width: auto; margin: .5em 0 0; }
    .ffw-CharacterizationView .widget-toggle-buttons > div { display: flex; flex-wrap: wrap; gap: .3em; }
    .ffw-CharacterizationView .widget-toggle-buttons .widget-toggle-button { margin: 0; }
    .ffw-CharacterizationView ul { margin: .2em 0; padding-left: 1.3em; }
    """
    #: How advice to give an argument is worded. A panel with boxes for the arguments has its own words.
    _phrase = staticmethod(as_keywords)

    def __init__(
        self,
        sweeps: Iterable[Sweep] | Characterization = (),
        *,
        suns: ArrayLike | None = None,
        i_sc: ArrayLike | None = None,
        v_oc: ArrayLike | None = None,
        temperature_k: float | None = None,
        cells_in_series: float | None = None,
        show: Sequence[str] | None = None,
        working: bool = True,
    ) -> None:
        wanted = list(PLOTS) if show is None else [show] if isinstance(show, str) else list(show)
        if not wanted or any(key not in PLOTS for key in wanted):
            raise ValueError(f"show is {show!r}; it must list some of {', '.join(PLOTS)}.")
        if not isinstance(sweeps, Characterization):
            sweeps = characterize(
                sweeps,
                suns=suns,
                i_sc=i_sc,
                v_oc=v_oc,
                temperature_k=temperature_k,
                cells_in_series=cells_in_series,
            )
        elif any(option is not None for option in (suns, i_sc, v_oc, temperature_k, cells_in_series)):
            raise ValueError(
                "The result is worked out already, so give the conditions to characterize instead."
            )
        super().__init__()
        self._result, self._working = sweeps, working
        self._plots = {key: plot for key in wanted if (plot := PLOTS[key][1](sweeps))}
        self._choices = [key for key in self._plots if key not in _SUMMARY]
        is_whole = "methods" in wanted
        parts: list[ipywidgets.Widget] = [ipywidgets.HTML(self._verdict(with_diagnosis=is_whole))]
        if summary := [Canvas(self._plots[key].scene, titled=True) for key in _SUMMARY if key in self._plots]:
            parts.append(ipywidgets.HBox(summary, _dom_classes=("ffw-summary",)))
        if len(self._choices) > 1:
            options = [(PLOTS[key][0].replace("V_oc", "Voc"), key) for key in self._choices]
            buttons = ipywidgets.ToggleButtons(options=options, style={"button_width": "auto"})
            self._buttons: Input | None = Input(buttons, self._guarded(self._show))
            parts.append(buttons)
        else:
            self._buttons = None
        if self._choices:
            self._canvas = Canvas()
            self._show(self._choices[0])
            parts.append(self._canvas)
        parts.append(ipywidgets.HTML(self._missing(wanted) + (self._details() if is_whole else "")))
        self._arrange(*parts, *([self._downloads("characterization", csv=self.to_csv)] if is_whole else []))

    @property
    def result(self) -> Characterization:
        """The numbers, as `characterize` gives them."""
        return self._result

    @property
    def plot(self) -> str | None:
        """The key of the plot that the buttons have chosen. Set it to choose another, as before `save`."""
        return self._shown if self._choices else None

    @plot.setter
    def plot(self, key: str) -> None:
        if key not in self._choices:
            raise ValueError(
                f"plot is {key!r}; this view has {', '.join(self._choices) or 'none to choose'}."
            )
        self._show(key)
        if self._buttons:
            self._buttons.show(key)

    def to_csv(self) -> str:
        """Each resistance and fill factor with its 95% interval, as CSV text."""
        result, unit = self._result, self._unit
        rows: list[list[object]] = [["quantity", "method", "value", "low", "high", "unit"]]
        for name in ("series_resistance", "resistance_shunt"):
            intervals = getattr(result, f"{name}_intervals")
            rows += [
                [name, key, value, *intervals[key], unit] for key, value in getattr(result, name).items()
            ]
        reference = workings_of(result).data.reference
        measured = reference.measured.ff_interval if reference and reference.measured else (None, None)
        fill_factors = {
            "ideal_ff": (result.ideal_ff, None, None),
            "pseudo_ff": (result.pseudo_ff, *result.pseudo_ff_interval),
            "ff": (result.ff, *measured),
        }
        return to_csv(
            rows + [[name, "", *row, ""] for name, row in fill_factors.items() if not math.isnan(row[0])]
        )

    @property
    def _unit(self) -> str:
        return resistance_unit(workings_of(self._result).data.current_unit)

    def _picture_caption(self) -> str:
        data = workings_of(self._result).data
        sweeps = [data.dark, *(level.sweep for level in data.levels)]
        is_simulated = any(each.code == "simulated" for sweep in sweeps if sweep for each in sweep.notes)
        diagnosis = self._result.diagnosis.worded(self._phrase) if self._plots.keys() & _SUMMARY else ""
        lines = [diagnosis, "Simulated data." if is_simulated else ""]
        if self._choices:
            plot = self._plots[self._shown]
            lines[1:1] = [plot.idea, plot.working if self._working else ""]
        return "\n".join(filter(None, lines))

    def _show(self, key: str) -> None:
        self._shown = key
        plot: Explained = self._plots[key]
        working = f"<p><b>{typeset(plot.working)}</b></p>" if self._working and plot.working else ""
        self._canvas.draw(plot.scene, f"<p>{typeset(plot.idea)}</p>{working}")

    def _words(self, message: Note) -> str:
        return typeset(message.worded(self._phrase))

    def _verdict(self, *, with_diagnosis: bool) -> str:
        """The diagnosis, and each warning."""
        diagnosis = self._result.diagnosis
        shown = [diagnosis] * with_diagnosis + [each for each in self._result.notes if each.is_warning]
        return "".join(
            note(self._words(each), "warning" if each.is_warning else "info") for each in dict.fromkeys(shown)
        )

    def _missing(self, wanted: list[str]) -> str:
        """The measurement that would allow each method that was asked for and cannot be used."""
        needs: dict[str, list[str]] = {}
        for key, advice in self._result.unavailable.items():
            if key in wanted or "methods" in wanted:
                needs.setdefault(self._words(advice), []).append(typeset(METHOD_NAMES[key]))
        items = "".join(f"<li><b>{', '.join(names)}:</b> {advice}</li>" for advice, names in needs.items())
        if items:
            return f"<p>To use the other methods:</p><ul>{items}</ul>"
        return (
            ""
            if self._plots
            else note("These measurements do not give that plot. Add a dark sweep, or more light levels.")
        )

    def _details(self) -> str:
        """The table of resistances and the routine notes, folded away."""
        result = self._result

        def cells(name: str, key: str) -> list[str]:
            if key not in getattr(result, name):
                return ["", ""]
            low, high = getattr(result, f"{name}_intervals")[key]
            digits = next((n for n in (3, 4) if format_number(low, n) != format_number(high, n)), 5)
            value, *ends = (format_number(each, digits) for each in (getattr(result, name)[key], low, high))
            return [value, "\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}".join(ends)]

        header = ["Method", f"R_s ({self._unit})", "95% interval", f"R_sh ({self._unit})", "95% interval"]
        rows = [
            [typeset(METHOD_NAMES[key]), *cells("series_resistance", key), *cells("resistance_shunt", key)]
            for key in result.series_resistance
        ]
        numbers = (
            table([typeset(text) for text in header], rows, label="Resistances by each method")
            if rows
            else ""
        )
        notes = "".join(f"<li>{self._words(each)}</li>" for each in result.notes if not each.is_warning)
        content = numbers + (notes and f"<ul>{notes}</ul>")
        return content and f"<details><summary>Numbers and notes</summary>{content}</details>"
