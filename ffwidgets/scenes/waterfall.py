"""Where the fill factor goes, as a waterfall of bars."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from ffwidgets.core.device import Device
from ffwidgets.core.losses import Gains, Losses, cells_in
from ffwidgets.core.lumped import LumpedCell
from ffwidgets.core.module import Module
from ffwidgets.core.two_diode import TwoDiodeCell
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.colors import BLUE, GREEN, GREY, INK, ORANGE, PAGE, PURPLE, RED
from ffwidgets.scenes.scene import Area, Curve, Mark, Scene
from ffwidgets.scenes.tables import Column

#: The last digit of a fill factor that is shown.
LAST_DIGIT = 1e-4
#: A gain in power below this would not move that digit, and counts as none.
LEAST_GAIN = LAST_DIGIT / 2
#: A part's loss in FF is usually about FF times the power that mending it gains. One that is this many
#: times more comes from holding end points that a worse fault has spoiled.
_MOST_BLAME = 12
_HALF_BAR = 0.32
_SECOND_DIODE, _MISMATCH = "#8a63c9", "#5b6f8f"
TITLE = "Where the fill factor goes"


@dataclass(frozen=True)
class Step:
    """One bar: the FF that a `cause` takes. `masked` says that a worse fault has hidden some of that."""

    cause: str
    name: str
    detail: str
    color: str
    loss: float
    masked: bool = False


def steps(device: Device, found: Losses, gained: Gains, shown: Callable[[str, float], str]) -> list[Step]:
    """The steps from `found.ff_ideal` down to `found.ff`. `shown` writes a parameter's value.

    Each is its field of `found`, unless mending that part would gain far less power than the field
    suggests. Then it is cut down, and what it gives up goes to the part whose repair gains the most.
    """
    cells = cells_in(device)
    seconds = [cell for cell in cells if isinstance(cell, TwoDiodeCell)]

    def value(symbol: str, name: str, among: Sequence[LumpedCell] = cells) -> str:
        values = {getattr(cell, name) for cell in among}
        if len(values) > 1:
            return "of each cell"
        return "none" if values == {math.inf} else f"{symbol} = {shown(name, values.pop())}"

    bars = []
    if not isinstance(device, LumpedCell):
        name, detail = (
            ("Shade", "uneven light") if isinstance(device, Module) else ("Mismatch", "unlike parts")
        )
        bars.append(Step("mismatch", name, detail, _MISMATCH, found.mismatch))
    first, n = found.ideality - found.second_diode, value("n", "ideality")
    bars.append(Step("ideality", "Diode 1" if seconds else "Ideality", n, PURPLE, first))
    if seconds:
        n_2 = value("n_2", "ideality_2", seconds)
        bars.append(Step("second_diode", "Diode 2", n_2, _SECOND_DIODE, found.second_diode))
    bars.append(Step("series", "Series", value("R_s", "resistance_series"), RED, found.series))
    bars.append(Step("shunt", "Shunt", value("R_sh", "resistance_shunt"), GREEN, found.shunt))

    gain = worth_mending(gained)
    for k, bar in enumerate(bars):
        most = _MOST_BLAME * found.ff * gain.get(bar.cause, 0.0)
        if bar.loss > most:
            kept = most * (most / bar.loss)  # so a bar fades away smoothly as a slider hides its part
            bars[k] = replace(bar, loss=kept, masked=bar.loss - kept > LAST_DIGIT)
    rest = found.ff_ideal - found.ff - sum(bar.loss for bar in bars)
    if rest > 0 and gain and any(bar.masked for bar in bars):
        worst = max(gain, key=gain.__getitem__)
        bars = [
            replace(bar, loss=bar.loss + rest, masked=False) if bar.cause == worst else bar for bar in bars
        ]
        rest = 0.0
    between = "of R_s and R_sh" if isinstance(device, LumpedCell) else "of all these"
    return [*bars, Step("interaction", "Interaction", between, ORANGE, rest)]


def worth_mending(gained: Gains) -> dict[str, float]:
    """The causes whose repair gains power, the best first."""
    found: Mapping[str, float] = {cause: gain for cause, gain in vars(gained).items() if gain > LEAST_GAIN}
    return dict(sorted(found.items(), key=lambda item: -item[1]))


def levels(ff_ideal: float, bars: Sequence[Step]) -> list[float]:
    """The FF before the first step and after each. Rounding these makes the steps add up as shown."""
    return [round(level, 4) for level in accumulate([ff_ideal, *(-bar.loss for bar in bars)])]


def axis_ends(ff_levels: Sequence[float]) -> tuple[float, float]:
    """Round ends that hold every level, and leave the last bar some length."""
    least = min(ff_levels)
    low = math.floor(10 * (max(least - 0.03, 0) if least >= 0 else least)) / 10
    return low, math.ceil(10 * max(ff_levels)) / 10


def waterfall(
    ff_ideal: float, bars: Sequence[Step], ends: tuple[float, float], *, noun: str = "cell", guess: str = ""
) -> Scene:
    """The bars, with their names on the left and their numbers on the right. A gain is hollow."""
    heights = levels(ff_ideal, bars)
    start, top = max(ends[0], 0), len(bars) + 1
    rows = [
        (
            "ideal",
            f"Ideal {noun}{guess}, n = 1\nno resistances",
            f"{heights[0]:.4f}",
            GREY,
            start,
            heights[0],
        ),
        *(
            (bar.cause, f"{bar.name}\n{bar.detail}", _signed(after - before), bar.color, before, after)
            for bar, (before, after) in zip(bars, pairwise(heights), strict=True)
        ),
        ("ff", f"This {noun}", f"{heights[-1]:.4f}", BLUE, start, heights[-1]),
    ]
    marks: list[Mark] = []
    for k, (cause, _, _, color, before, after) in enumerate(rows):
        y, whole = top - k, k in (0, top)
        corners = before, y - _HALF_BAR, after, y + _HALF_BAR
        if after > before and not whole:
            marks.append(Area.rectangle(*corners, color, id=cause, opacity=0.15, outline="solid"))
        else:
            marks.append(Area.rectangle(*corners, color, id=cause, opacity=1))
        if whole and start > 0:  # a zigzag says that the bar is cut short
            across = [start + (ends[1] - start) * share for share in (0.035, 0.02) * 3][:5]
            up = [y + _HALF_BAR * share for share in (-1, -0.5, 0, 0.5, 1)]
            marks.append(Curve(across, up, PAGE, width="bold", background=True))
        if y:
            marks.append(Curve([after] * 2, [y + _HALF_BAR, y - 1 - _HALF_BAR], INK, width="thin"))
    spoken = ", ".join(f"{name.splitlines()[0]} {number}" for _, name, number, *_ in rows)
    return Scene(
        Axis("Fill factor", *ends, most_ticks=6),
        Axis.categories([row[1] for row in reversed(rows)]),
        marks,
        right=Axis.categories([row[2] for row in reversed(rows)]),
        title=TITLE,
        caption=_caption(bars, start, noun),
        height=3.1 * len(rows) + 4.6,
        description=f"Fill factor, step by step: {spoken}",
    )


def columns(ff_ideal: float, bars: Sequence[Step], gained: Gains) -> list[Column]:
    """The bars for a spreadsheet, with nothing rounded."""
    changes = [0.0 - bar.loss for bar in bars]
    return [
        ("Step", ["Ideal", *(bar.name for bar in bars)]),
        ("Detail", ["n = 1, no resistances", *(bar.detail for bar in bars)]),
        ("Change in FF", [None, *changes]),
        ("FF after it", list(accumulate([ff_ideal, *changes]))),
        ("Relative gain in power if mended", [None, *(vars(gained).get(bar.cause) for bar in bars)]),
    ]


def no_waterfall(reason: str) -> Scene:
    """An empty plot that says why."""
    return Scene(Axis("Fill factor", 0, 1), Axis.categories([""]), title=TITLE, height=10, message=reason)


def _signed(change: float) -> str:
    return f"{change:+.4f}".replace("-", "−") if abs(change) > LAST_DIGIT / 2 else "0.0000"


def _caption(bars: Sequence[Step], start: float, noun: str) -> str:
    gains = {bar.cause for bar in bars if bar.loss < -LAST_DIGIT / 2}
    sentences = [f"Every step keeps {'this' if noun == 'cell' else 'each'} cell's V_oc and I_sc."]
    if start > 0:
        sentences.append(f"The axis starts at {start:g}, not 0, so the first and last bars are cut short.")
    if masked := [f"“{bar.name}”" for bar in bars if bar.masked]:
        sentences.append(
            f"A worse fault hides {' and '.join(masked)}: mending that alone would gain little or nothing."
        )
    if "interaction" in gains:
        sentences.append("The interaction is a gain: together the faults cost less than their sum.")
    if "mismatch" in gains:
        sentences.append("Mismatch raises FF here, since it cuts I_sc by more than it cuts the power.")
    if "ideality" in gains and noun == "cell":
        sentences.append(
            "An n below 1 counts as a gain. It is rare in real cells: "
            "check the temperature and the number of cells."
        )
    return " ".join(sentences)
