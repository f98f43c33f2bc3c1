"""The words under a `SweepPlot`: what each line is and reads, and what stays fixed along it."""

import math
from collections.abc import Sequence
from html import escape

import numpy as np

from ffwidgets.core.parameters import NORMALIZED
from ffwidgets.core.text import format_number
from ffwidgets.widgets.kit.markup import Swatch, legend, note, shown, signed_percent, typeset
from ffwidgets.widgets.kit.theme import GREY, INK, ORANGE, SERIES
from ffwidgets.widgets.sweep.lines import Line
from ffwidgets.widgets.sweep.plan import LEAST_ERROR, Y_CHOICES, SweepPlan, setting_text


def name(line: Line, lines: Sequence[Line], *, html: bool = False) -> str:
    """What tells a line from the others: its cell, its method, or both."""
    source, method = line.source, line.trace.method
    parts = [source.html if html else source.name] if _several_cells(lines) or not method else []
    if method:
        parts.append(escape(method.name) if html else method.name)
    elif source.role == "twin":
        parts.append("no resistances")
    elif any(other.trace.method for other in lines):
        parts.append("exact")
    return ", ".join(parts)


def tag(line: Line, lines: Sequence[Line]) -> str:
    """The name to write on a line, if it needs one."""
    method, methods = line.trace.method, {other.trace.method for other in lines} - {None}
    if line.source.role == "twin" or len(lines) == 1:
        return ""
    if not method or (len(methods) == 1 and _several_cells(lines)):
        return line.source.tag
    unique = method.equation and sum(other.equation == method.equation for other in methods if other) == 1
    return f"{line.source.tag} {method.equation if unique else method.name}".strip()


def point_colors(plan: SweepPlan, lines: Sequence[Line]) -> dict[str, str]:
    """Points take the colour of the cell whose label they share."""
    of_cells = {line.source.name: line.color for line in lines}
    spare = (INK, *SERIES)
    return {label: of_cells.get(label, spare[k % len(spare)]) for k, label in enumerate(plan.points)}


def key(plan: SweepPlan, lines: Sequence[Line], x: float, assumed: frozenset[str]) -> str:
    """Each line with its value at the ring, then what the other marks mean."""
    shared = len(plan.methods) == 1 and _several_cells(lines)
    heading = typeset(Y_CHOICES[plan.y]) + (f" by {escape(plan.methods[0].name)}," if shared else "")
    heading += "" if math.isnan(x) else typeset(f" at {setting_text(plan.x, x, assumed)}")
    entries: list[tuple[Swatch, str, str]] = []
    for line in lines:
        called = line.source.html if shared and line.trace.method else name(line, lines, html=True)
        label = f"{called}: <b>{_reading(plan.y, line.here, assumed)}</b>"
        if not (line.in_range_here or math.isnan(line.here)):
            label += ' <span class="ffw-soft">(out of range)</span>'
        if line.source.role == "other" and line.source.tag and line.trace.above_gap.any() and not assumed:
            extent = "is" if line.trace.above_gap.all() else "goes"
            label += f' <span class="ffw-soft">{typeset(f"(⚠ V_oc {extent} above the band gap)")}</span>'
        entries.append(("dashed" if line.source.role == "twin" else "line", line.color, label))
    entries += [("diamond", color, escape(label)) for label, color in point_colors(plan, lines).items()]
    if any((np.isfinite(line.y) & ~line.trace.in_range).any() for line in lines):
        entries.append(("line", f"{GREY}70", "Thin and pale: outside the method's stated range"))
    if lines[0].trace.above_gap.any() and not assumed:
        entries.append(("area", ORANGE, typeset("V_oc above the band gap: no real cell")))
    problems = {line.trace.method.name: line.trace.problem for line in lines if line.trace.method}
    return f'<div class="ffw-soft">{heading}</div>{legend(entries)}' + "".join(
        note(escape(f"{method} failed. {problem}"), "error")
        for method, problem in problems.items()
        if problem
    )


def caption(plan: SweepPlan, hold: str) -> str:
    """Plain text on what a reader could guess wrong, above all what is held as a parameter moves."""
    moving = {plan.x, plan.family[0] if plan.family else ""}
    sentences = []
    if "ideality" in moving and plan.x != "saturation_current":
        held = "V_oc is held, so I_0 follows" if hold == "v_oc" else "I_0 is held, so V_oc follows"
        sentences.append(f"As n changes, {held}.")
    if plan.x == "ideality" and "saturation_current" in moving and hold == "v_oc":
        sentences.append("Each curve has its stated I_0 at the ring's n only.")
    if "temperature_k" in moving:
        sentences.append("I_0 follows the temperature, by the band-gap law.")
    if plan.x in NORMALIZED:
        sentences.append("The other normalised values stay as they are.")
    if plan.y == "error" and plan.logs[1]:
        sentences.append("Any sharp dip is where an error touches or crosses zero.")
    return " ".join(sentences)


def _several_cells(lines: Sequence[Line]) -> bool:
    return any(line.source.tag for line in lines)


def _reading(y: str, value: float, assumed: frozenset[str]) -> str:
    if math.isnan(value):
        return "no value"
    if y == "ff" and not 0 <= value < 10:
        return format_number(value, 3)
    if y != "error":
        return shown(y, value, assumed)
    return "none" if abs(value) <= LEAST_ERROR else signed_percent(value)
