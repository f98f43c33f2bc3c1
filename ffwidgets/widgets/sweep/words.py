"""The words of a `SweepPlot`: what each line is called and reads, and what stays fixed along it."""

import math
from collections.abc import Sequence
from html import escape

from ffwidgets.core.parameters import NORMALIZED, RESULTS
from ffwidgets.core.text import format_number
from ffwidgets.scenes.colors import label_color
from ffwidgets.scenes.text import literal, to_html
from ffwidgets.widgets.kit.markup import note, shown, signed_percent
from ffwidgets.widgets.state import CellState
from ffwidgets.widgets.sweep.lines import Line
from ffwidgets.widgets.sweep.plan import LEAST_ERROR, X_CHOICES, Y_CHOICES, SweepPlan, setting_text


def name(line: Line, lines: Sequence[Line]) -> str:
    """What tells a line from the others: its cell, its method, or both."""
    source, method = line.source, line.trace.method
    parts = [source.name] if _several_cells(lines) or not method else []
    if method:
        parts.append(literal(method.name))
    elif source.role == "twin":
        parts.append("no resistances")
    elif any(other.trace.method for other in lines):
        parts.append("exact")
    return ", ".join(parts)


def tag(line: Line, lines: Sequence[Line]) -> str:
    """The short name to write on a line, if it needs one."""
    method, methods = line.trace.method, {other.trace.method for other in lines} - {None}
    if line.source.role == "twin":
        return "No resistances" if sum(other.source.role == "twin" for other in lines) == 1 else ""
    if len(lines) == 1:
        return literal(method.name) if method else ""
    if not method or (len(methods) == 1 and _several_cells(lines)):
        return line.source.tag or name(line, lines)
    unique = method.equation and sum(other.equation == method.equation for other in methods if other) == 1
    return f"{line.source.tag} {literal(method.equation if unique else method.name)}".strip()


def ring_name(plan: SweepPlan, line: Line, assumed: frozenset[str]) -> str:
    """The value at the ring: `FF = 0.7632`."""
    reading = _reading(plan.y, line.here, assumed)
    if plan.y == "error":
        return "No error" if reading == "none" else reading
    return f"{RESULTS[plan.y].symbol or RESULTS[plan.y].label} = {reading}"


def readings(plan: SweepPlan, lines: Sequence[Line], state: CellState, x: float) -> str:
    """HTML with each line's value at the ring, and any fault in a learner's method."""
    shared, assumed = len(plan.methods) == 1 and _several_cells(lines), state.assumed
    heading = Y_CHOICES[plan.y] + (f" by {literal(plan.methods[0].name)}," if shared else "")
    heading += "" if math.isnan(x) else f" at {setting_text(state, plan.x, x)}"
    entries = []
    for line in lines:
        called = to_html(line.source.name if shared and line.trace.method else name(line, lines))
        in_range = line.in_range_here or math.isnan(line.here)
        entries.append(
            f'<span><span style="color:{label_color(line.color, themed=True)}">{called}:</span> '
            f"<b>{_reading(plan.y, line.here, assumed)}</b>"
            + ("" if in_range else ' <span class="ffw-soft">(out of range)</span>')
            + "</span>"
        )
    problems = {line.trace.method.name: line.trace.problem for line in lines if line.trace.method}
    faults = (
        note(escape(f"{method} failed. {fault}"), "error") for method, fault in problems.items() if fault
    )
    entries.insert(0, f'<span class="ffw-soft">{to_html(heading)}</span>')
    return f'<div class="ffw-legend">{" ".join(entries)}</div>{"".join(faults)}'


def picture_caption(plan: SweepPlan, lines: Sequence[Line], state: CellState, hold: str, x: float) -> str:
    """What a saved picture must say, having no readings under it."""
    sentences = [] if math.isnan(x) else [f"The ring is at {setting_text(state, plan.x, x)}."]
    if plan.family:
        sentences.append(f"The curves differ in {in_a_sentence(plan.family[0])}.")
    if plan.methods:
        names = "; ".join(literal(method.name) for method in plan.methods)
        sentences.append(f"{'Errors of' if plan.y == 'error' else 'Estimates by'} {names}.")
    return " ".join([*sentences, caption(plan, lines, state, hold)]).strip()


def caption(plan: SweepPlan, lines: Sequence[Line], state: CellState, hold: str) -> str:
    """A scene's text on what a reader could guess wrong, above all what is held as a parameter moves."""
    moving = {plan.x, plan.family[0] if plan.family else ""}
    sentences, n = [], state.symbol("ideality")
    if "ideality" in moving and plan.x != "saturation_current":
        held = "V_oc is held, so I_0 follows" if hold == "v_oc" else "I_0 is held, so V_oc follows"
        sentences.append(f"As {n} changes, {held}.")
    if plan.x == "ideality" and "saturation_current" in moving and hold == "v_oc":
        sentences.append(f"Each curve has its stated I_0 at the ring's {n} only.")
    if "temperature_k" in moving:
        sentences.append("I_0 follows the temperature, by the band-gap law.")
    if "cells_in_series" in moving:
        sentences.append("R_s and R_sh are those of the whole string, and stay as they are.")
    if "area_cm2" in moving:
        sentences.append("The currents stay as they are, so the area changes only the efficiency.")
    if plan.x in NORMALIZED:
        sentences.append("The other normalised values stay as they are.")
    if plan.y == "error" and plan.logs[1]:
        sentences.append("Any sharp dip is where an error touches or crosses zero.")
    others = [line for line in lines if line.source.role == "other" and line.source.tag and not state.assumed]
    if unreal := {line.source.name: line.trace.above_gap for line in others if line.trace.above_gap.any()}:
        verb = "is" if all(where.all() for where in unreal.values()) else "goes"
        sentences.append(f"⚠ V_oc {verb} above the band gap for {', '.join(unreal)}.")
    return " ".join(sentences)


def in_a_sentence(parameter: str) -> str:
    """A parameter's label, with no capital."""
    label = X_CHOICES[parameter].label
    return label[:1].lower() + label[1:]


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
