"""The step of a `DataPanel` that gives the measured fill factor, and lists a file's sweeps."""

from collections.abc import Callable, Sequence

import ipywidgets

from ffwidgets.core.text import format_quantity, to_csv
from ffwidgets.measured.measuring import hysteresis
from ffwidgets.measured.report import as_table, scan_pairs, sweep_rows
from ffwidgets.measured.study import Study
from ffwidgets.measured.sweep import Sweep
from ffwidgets.widgets.data.session import Session
from ffwidgets.widgets.data.step import ChoiceList, Step, amount, in_plain_words, paragraphs, short
from ffwidgets.widgets.kit.controls import button, row, set_visible
from ffwidgets.widgets.kit.markup import note, typeset
from ffwidgets.widgets.kit.row_list import Row

_PAGE = 8  # sweeps listed, and measured, at a time
_NOTABLE_HYSTERESIS = 0.05


class SweepsStep(Step):
    """Everything here comes from the points alone, in the unit that the file was read in."""

    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        super().__init__("What the points say", session, redraw)
        self._headline, self._remarks, self._range = ipywidgets.HTML(), ipywidgets.HTML(), ipywidgets.HTML()
        header = ["Choose a sweep", typeset("V_oc"), typeset("I_sc"), "FF"]
        self._list = ChoiceList(
            "Sweeps", header, self._acting(lambda k: session.choose_sweep(self._first + k))
        )
        self._listed: Sequence[Sweep] = ()
        self._first = 0
        self._earlier = button("Previous", self._guarded(lambda: self._turn(-_PAGE)))
        self._later = button("Next", self._guarded(lambda: self._turn(_PAGE)))
        self._pager = row(self._earlier, self._later, self._range)
        self._csv = self._download("Sweeps as CSV", "sweeps.csv", self.to_csv)
        self._arrange(self._title, self._headline, self._list, self._pager, self._remarks, self._csv)

    def show(self) -> None:
        session, study = self._session, self._session.study
        set_visible(self, bool(session.sweeps))
        if self._listed is not session.sweeps:
            self._listed, self._first = session.sweeps, session.index // _PAGE * _PAGE
            self._csv.expire()
        if study and session.sweeps:
            sweep = session.sweeps[session.index]
            self._headline.value = _headline(sweep, study)
            notes = study.measured.notes if study.measured else ()
            doubts = note(paragraphs(typeset(each.text) for each in notes), "warning")
            self._remarks.value = doubts + _hysteresis(sweep, session.sweeps)
            self._turn(0)

    def to_csv(self) -> str:
        return to_csv(as_table(sweep_rows(self._session.name, self._session.sweeps)))

    def _turn(self, by: int) -> None:
        count = len(self._listed)
        if 0 <= self._first + by < count:
            self._first += by
        shown = range(self._first, min(self._first + _PAGE, count))
        self._list.show([_row(self._listed[k], is_chosen=k == self._session.index) for k in shown])
        self._range.value = f"{shown.start + 1:,} to {shown.stop:,} of {count:,}"
        self._earlier.disabled, self._later.disabled = shown.start == 0, shown.stop == count
        set_visible(self._list, count > 1)
        set_visible(self._pager, count > _PAGE)


def _numbers(sweep: Sweep) -> list[str]:
    """V_oc, I_sc and FF as text, or a word for why there are none."""
    found = sweep_rows("", [sweep])[0]
    if found.v_oc is None or found.i_sc is None:
        return ["–", "–", "none" if found.is_light else "dark"]
    return [format_quantity(found.v_oc, "V"), amount(found.i_sc, "A", sweep.current_unit), f"{found.ff:.4f}"]


def _row(sweep: Sweep, *, is_chosen: bool) -> Row:
    name = f"{'Chosen:' if is_chosen else 'Choose'} {sweep.label[:60]}"
    return Row([short(sweep.label), *_numbers(sweep)], name, css_class="ffw-chosen" * is_chosen)


def _headline(sweep: Sweep, study: Study) -> str:
    if not study.is_light:
        return note(
            "This sweep is dark, so it has no fill factor. A fit still finds its diode and resistances."
        )
    if study.measured is None:
        why = typeset(in_plain_words(study.problems["measured"]))
        return note(f"<b>No fill factor.</b> {why}", "warning")
    v_oc, i_sc, ff = _numbers(sweep)
    current = {"A": "I_sc", "A/cm2": "J_sc", None: "I_sc, no unit"}[sweep.current_unit]
    tiles = [("ff", "Measured FF", ff), ("v_oc", "V_oc", v_oc), ("i_sc", current, i_sc)]
    html = "".join(
        f'<div>{typeset(title)}<b data-measured="{key}">{text}</b></div>' for key, title, text in tiles
    )
    return f'<div class="ffw-headline" role="status">{html}</div>'


def _hysteresis(sweep: Sweep, sweeps: Sequence[Sweep]) -> str:
    """HTML that compares the sweep with its scan in the other direction, if it has one."""
    pair = next((pair for pair in scan_pairs(sweeps) if sweep in pair), None)
    try:
        found = pair and hysteresis(*pair)
    except ValueError:
        return ""  # the scan's own row shows that it has no fill factor
    if not found:
        return ""
    text = (
        f"<b>Hysteresis index {found.index:.1%}</b>".replace("-", "−")
        + " (the share of the reverse scan's power that the forward scan lacks). "
        f"FF is {found.forward.ff:.3f} forward and {found.reverse.ff:.3f} in reverse."
    )
    if abs(found.index) < _NOTABLE_HYSTERESIS:
        return paragraphs([text])
    return note(f"{text} Neither scan need show the steady state, so report both.", "warning")
