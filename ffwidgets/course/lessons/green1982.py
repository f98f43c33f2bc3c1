"""Lesson 3: Green 1982, a formula for the back of an envelope."""

import math
from typing import NamedTuple

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import VOLTS_PER_KELVIN, ZERO_CELSIUS
from ffwidgets.core.normalized import normalize
from ffwidgets.core.solver import solve
from ffwidgets.course.exercises import (
    ChoiceExercise,
    FunctionExercise,
    Mistake,
    NumberExercise,
    SliderExercise,
    Target,
)
from ffwidgets.course.lessons.answers import CELSIUS_IN_KT, ff_of
from ffwidgets.course.lessons.drawings import Function, comparison, exact_curve, learners_curve, values_of
from ffwidgets.course.lessons.race import race
from ffwidgets.methods.green1982 import eq1, eq5, eq7, eq8
from ffwidgets.scenes import Axis, Curve, Scene


class _Device(NamedTuple):
    """What is known of a device, in volts, amps, °C and ohms."""

    volts: float
    amps: float
    n: float
    cells: int
    celsius: float
    series: float = 0.0
    shunt: float = math.inf

    def cell(self) -> Cell:
        return Cell.from_endpoints(
            v_oc=self.volts,
            i_sc=self.amps,
            ideality=self.n,
            cells_in_series=self.cells,
            temperature_k=self.celsius + ZERO_CELSIUS,
            resistance_series=self.series,
            resistance_shunt=self.shunt,
        )

    def exact(self) -> float:
        return ff_of(self.cell())

    def normalized(self) -> tuple[float, float, float]:
        """v_oc, r_s and r_sh as worked by hand, which goes through even where a slip leaves no real cell."""
        unit = self.n * self.cells * VOLTS_PER_KELVIN * (self.celsius + ZERO_CELSIUS)
        characteristic = self.volts / self.amps
        return self.volts / unit, self.series / characteristic, self.shunt / characteristic

    def by_hand(self) -> float:
        """Green's three steps."""
        v, r_s, r_sh = self.normalized()
        return float(eq8(eq7(eq5(v), r_s), v, 1 / r_sh))

    def in_celsius(self) -> "_Device":
        """As it seems to someone who puts °C into kT."""
        return self._replace(celsius=self.celsius - ZERO_CELSIUS)


_SILICON = _Device(0.6, 0.04, n=1, cells=1, celsius=25)
_THREE = (
    _SILICON,
    _Device(1.2, 0.02, n=2, cells=1, celsius=25),
    _Device(3.0, 0.01, n=1, cells=5, celsius=25),
)
_WAFER = _SILICON._replace(amps=8)
_ROOF = _Device(38.0, 9.0, n=1.2, cells=60, celsius=45)
_CHARGER = _Device(18.0, 0.3, n=1.5, cells=36, celsius=55, series=6, shunt=900)

#: The cell that the notebook shows: 1 cm² of silicon with no resistances, at 25 °C.
CELL = _SILICON.cell()
_WITH_SERIES, _WITH_SHUNT = CELL.replace(resistance_series=1.5), CELL.replace(resistance_shunt=120)

_FORGOT_N = "It looks as if the ideality was left out. The unit of voltage has n in it."
_FORGOT_CELLS = "It looks as if one cell was given the whole voltage. How many cells share it?"


def _best_of_three() -> str:
    values = dict(zip(("silicon", "wide_gap", "string"), (one.exact() for one in _THREE), strict=True))
    return (
        "tie" if max(values.values()) - min(values.values()) < 1e-9 else max(values, key=values.__getitem__)
    )


def _worst_error_of_eq1() -> float:
    return max(abs(float(eq1(v) / solve(Cell.from_normalized(v_oc=v)).ff) - 1) for v in range(10, 51))


def _ff_with_bad_joint(device: _Device) -> float:
    return device._replace(series=0.02).exact()


def _draw_envelope(function: Function | None) -> Scene:
    """The charger as its contacts fail, to well beyond the range that Green's recipe is meant for."""
    ohms = np.linspace(0, 54, 55)
    devices = [_CHARGER._replace(series=series) for series in ohms.tolist()]
    characteristic = _CHARGER.volts / _CHARGER.amps
    edge = characteristic * (0.4 - characteristic / _CHARGER.shunt)
    exact = [
        exact_curve(ohms, [device.exact() for device in devices]),
        Curve.guide(edge, [0, 0.8], name="End of Green's range", name_at=0.9),
    ]
    learners = [learners_curve(ohms, values_of(function, devices), name_at=0.85)] if function else []
    axes = Axis("Series resistance of the charging panel (Ω)", 0, 54), Axis("Fill factor", 0, 0.8)
    return comparison(*axes, exact, learners, "Your estimate and the exact fill factor, as R_s grows")


def _worked_estimate() -> str:
    v, r_s, r_sh = _CHARGER.normalized()
    return f"""
        **Normalise.** At {_CHARGER.celsius + ZERO_CELSIUS:.0f} K, nNkT/q = {_CHARGER.volts / v:.3f} V, so
        v_oc = {v:.1f}. R_ch = 18 V / 0.3 A = {_CHARGER.series / r_s:.0f} Ω, so r_s = {r_s:.2f} and
        r_sh = {r_sh:.0f}. All are in Green's range.

        **Estimate.** The diode allows FF_0 = {eq5(v):.3f}. The series resistance leaves
        FF_s = {eq7(eq5(v), r_s):.3f}, and the shunt leaves FF = **{_CHARGER.by_hand():.3f}**.

        The exact answer is {_CHARGER.exact():.3f}, so the panel gives {solve(_CHARGER.cell()).p_mp:.1f} W.
    """


three_devices = ChoiceExercise(
    "green1982.three_devices",
    title="Three devices",
    question="Which of the three has the highest fill factor?",
    instructions="Under the plot, change **View** to **Normalised**, which divides each curve by its own "
    "V_oc and I_sc. The solid curve, marked Now, is the silicon cell. Raise its n to 2, while its V_oc "
    "stays at 0.6 V.",
    options={
        "silicon": "The silicon cell, which has the most current.",
        "wide_gap": "The high-voltage cell, which has the most voltage per cell.",
        "string": "The string, which has the most voltage in all.",
        "tie": "It is a dead heat.",
    },
    answer=_best_of_three,
    mistakes=[
        Mistake(
            "current_matters",
            "Two such cells side by side would give twice the current, with a curve of just the same shape.",
            answer="silicon",
        ),
        Mistake(
            "forgot_n",
            "It has twice the voltage, but twice the ideality too, so its knee is twice as wide.",
            answer="wide_gap",
        ),
        Mistake(
            "forgot_cells",
            "Wiring five cells in series multiplies every voltage by five, V_mp as well as V_oc.",
            answer="string",
        ),
    ],
    hints=["The width of the knee, in volts, goes as n·N. Compare each V_oc with that."],
    solution=lambda: (
        f"Three curves become one, and all have FF = {_SILICON.exact():.3f}. Stretching an axis does not "
        "change a shape. What counts is how wide the knee is, compared with the whole curve. The diode's "
        "current grows by a factor e for every nNkT/q of voltage, and all three devices are "
        f"{_SILICON.normalized()[0]:.1f} of those units wide. With n = 2 the silicon cell is only half as "
        f"wide, and drops to {_SILICON._replace(n=2).exact():.3f}."
    ),
)

normalize_a_module = NumberExercise(
    "green1982.normalize_a_module",
    title="Normalise a module",
    question="A module on a roof has 60 cells in series, each with n = 1.2. At 45 °C it gives 38.0 V at open "
    "circuit. What is its normalised voltage, v_oc?",
    answer=lambda: normalize(_ROOF.cell()).v_oc,
    tolerance=0.015,
    mistakes=[
        Mistake("celsius_in_kt", CELSIUS_IN_KT, answer=lambda: _ROOF.in_celsius().normalized()[0]),
        Mistake("forgot_n", _FORGOT_N, answer=lambda: _ROOF._replace(n=1).normalized()[0]),
        Mistake("forgot_cells", _FORGOT_CELLS, answer=lambda: _ROOF._replace(cells=1).normalized()[0]),
        Mistake(
            "room_temperature",
            "That uses kT/q for 25 °C. The roof is warmer.",
            answer=lambda: _ROOF._replace(celsius=25).normalized()[0],
        ),
    ],
    hints=[
        "Find kT/q first: k/q is 86.17 µV per kelvin.",
        "Multiply kT/q by n and by the number of cells. How many times does that go into V_oc?",
    ],
    solution=lambda: (
        f"At 318.15 K, kT/q = {VOLTS_PER_KELVIN * 318.15 * 1000:.2f} mV. Times 1.2 and times 60, that is "
        f"{_ROOF.cell().thermal_voltage:.3f} V. Divide 38.0 V by it: v_oc = **{_ROOF.normalized()[0]:.2f}**."
    ),
)

simplest_rung = ChoiceExercise(
    "green1982.simplest_rung",
    title="One addition, one division",
    question="How far out is v_oc/(v_oc + 4.7) at its worst, for v_oc anywhere from 10 to 50?",
    instructions="The plot shows the formula's error, so lower is better. Drag the ring to where it is "
    "worst.",
    options={"0.2": "About 20%", "0.02": "About 2%", "0.0002": "About 0.02%"},
    answer=lambda: min(
        ("0.2", "0.02", "0.0002"), key=lambda key: abs(math.log(float(key) / _worst_error_of_eq1()))
    ),
    mistakes=[
        Mistake(
            "too_gloomy",
            "The true curve is smooth and gentle. Even a constant 0.8 would not be that far out.",
            answer="0.2",
        ),
        Mistake(
            "too_hopeful",
            "It is that close near one value of v_oc. But one constant cannot fit the whole range so well.",
            answer="0.0002",
        ),
    ],
    hints=["Try it on the three devices of step 1, whose v_oc and fill factor you know. Then expect worse."],
    solution=lambda: (
        f"Its worst error is {_worst_error_of_eq1():.1%}, at v_oc = 10. That is good enough to tell a sound "
        "cell from a faulty one, and you can do it in your head."
    ),
)

same_resistor = ChoiceExercise(
    "green1982.same_resistor",
    title="The same bad joint",
    question="A test cell gives 0.6 V and 40 mA. A whole wafer of the same silicon gives 0.6 V and 8 A. "
    "A poor solder joint adds 0.02 Ω in series with each. Whose fill factor suffers more?",
    instructions="The test cell is first, and the wafer second. One slider puts the same joint on both. "
    "Raise R_s to 0.02 Ω, which is 20 mΩ.",
    options={
        "wafer": "The wafer's, by far.",
        "small": "The test cell's, by far.",
        "equal": "Both suffer alike, since they have the same v_oc.",
    },
    answer=lambda: "wafer" if _ff_with_bad_joint(_WAFER) < _ff_with_bad_joint(_SILICON) else "small",
    mistakes=[
        Mistake(
            "less_to_spare",
            "It has less power to spare, but its small current makes only a small drop in the joint.",
            answer="small",
        ),
        Mistake(
            "ohms_alone",
            "They start from the same fill factor. But what a resistor takes depends on the current in it.",
            answer="equal",
        ),
    ],
    hints=["Work out I_sc·R_s for each, and compare it with V_oc."],
    solution=lambda: (
        "At full current the joint takes 0.8 mV from the test cell, and 160 mV from the wafer. "
        f"Both start at FF = {_SILICON.exact():.3f}. The test cell drops to "
        f"{_ff_with_bad_joint(_SILICON):.3f}, and the wafer to {_ff_with_bad_joint(_WAFER):.3f}."
    ),
)

matching_shunt = SliderExercise(
    "green1982.matching_shunt",
    title="A shunt that is just as bad",
    question=lambda: (
        f"On its own, r_s = 0.1 brings this cell's fill factor down to {ff_of(_WITH_SERIES):.3f}. With no "
        "series resistance, lower R_sh until the shunt alone does the same, to within 0.01. See what r_sh "
        "has become."
    ),
    start=CELL,
    controls=["resistance_series", "resistance_shunt"],
    goal=[
        Target("FF", ff_of, low=lambda: ff_of(_WITH_SERIES) - 0.01, high=lambda: ff_of(_WITH_SERIES) + 0.01),
        lambda cell: cell.resistance_series == 0,
    ],
    answer=_WITH_SHUNT,
    mistakes=[
        Mistake(
            "series_left_in",
            "There is still some series resistance. Press **zero** beside its slider.",
            answer=_WITH_SERIES,
            when=lambda cell: cell.resistance_series > 0,
        ),
        Mistake(
            "too_little",
            "The fill factor is still too high. A shunt does more harm as its resistance gets lower.",
            answer=CELL.replace(resistance_shunt=1000),
            when=lambda cell: ff_of(cell) > ff_of(_WITH_SERIES),
        ),
        Mistake(
            "too_much",
            "That shunt leaks too much: the fill factor is now too low.",
            answer=CELL.replace(resistance_shunt=30),
            when=lambda cell: ff_of(cell) < ff_of(_WITH_SERIES),
        ),
    ],
    hints=["A first guess is 1/r_sh = r_s. Turn that into ohms with R_ch, and adjust from there."],
    solution=lambda: (
        f"R_sh = **120 Ω** gives FF = {ff_of(_WITH_SHUNT):.3f}. That is r_sh = 8, or 1/r_sh = 0.125. So a "
        "shunt takes a share of roughly 1/r_sh, or a little less."
    ),
)

estimate = NumberExercise(
    "green1982.estimate",
    title="The back of an envelope",
    question="A battery-charging panel has 36 cells in series, with n = 1.5. In hot sun, at 55 °C, it "
    "gives V_oc = 18.0 V and I_sc = 300 mA. The whole panel has R_s = 6 Ω and R_sh = 900 Ω. "
    "Estimate its fill factor, to within 0.015.",
    answer=_CHARGER.exact,
    tolerance=0,
    absolute_tolerance=0.015,
    mistakes=[
        Mistake("celsius_in_kt", CELSIUS_IN_KT, answer=lambda: _CHARGER.in_celsius().by_hand()),
        Mistake("forgot_n", _FORGOT_N, answer=lambda: _CHARGER._replace(n=1).by_hand()),
        Mistake("forgot_cells", _FORGOT_CELLS, answer=lambda: _CHARGER._replace(cells=1).by_hand()),
        Mistake(
            "milliamps",
            "No fill factor is anywhere near that. Is your r_s far above 1? Then I_sc went in as mA: "
            "R_ch comes out in ohms only if it is in amps.",
            answer=lambda: _CHARGER._replace(amps=300).by_hand(),
            when=lambda value: not -1 <= value <= 100,
        ),
        Mistake(
            "no_resistances",
            "That is FF_0, what the diode alone would allow. Now allow for the two resistances.",
            answer=lambda: _CHARGER._replace(series=0, shunt=math.inf).by_hand(),
        ),
        Mistake(
            "forgot_shunt",
            "That looks like FF_s. The shunt has still to take its share.",
            answer=lambda: _CHARGER._replace(shunt=math.inf).by_hand(),
        ),
    ],
    hints=[
        "Normalise first. v_oc should come out between 10 and 50, and r_s well below 1.",
        "v_oc is 18.0 V over 1.5 × 36 × kT/q, with T in kelvins. R_ch is 18.0 V over 0.300 A.",
        "Find FF_0 from v_oc, then FF_s from FF_0 and r_s, and last FF from FF_s and r_sh.",
    ],
    solution=_worked_estimate,
)

envelope = FunctionExercise(
    "green1982.envelope",
    title="An envelope that you can reuse",
    question="Finish `envelope`, so that it estimates any device's fill factor to within 2%. It is given "
    "V_oc in volts, I_sc in amps, n, the number of cells, the temperature in °C, and R_s and R_sh in ohms.",
    draw=_draw_envelope,
    name="envelope",
    answer=lambda *known: _Device(*known).exact(),
    cases=[
        (0.62, 0.035, 1.0, 1, 25.0, 1.5, 2000.0),
        (1.05, 0.02, 2.0, 1, 30.0, 1.0, 450.0),
        (37.0, 9.0, 1.3, 60, 50.0, 0.4, 150.0),
        (6.5, 0.15, 1.5, 12, 10.0, 3.0, 600.0),
    ],
    tolerance=0.02,
    mistakes=[
        Mistake("celsius_in_kt", CELSIUS_IN_KT, answer=lambda *known: _Device(*known).in_celsius().by_hand()),
        Mistake("forgot_n", _FORGOT_N, answer=lambda *known: _Device(*known)._replace(n=1).by_hand()),
        Mistake(
            "forgot_cells", _FORGOT_CELLS, answer=lambda *known: _Device(*known)._replace(cells=1).by_hand()
        ),
        Mistake(
            "forgot_series",
            "The series resistance has not taken its share.",
            answer=lambda *known: _Device(*known)._replace(series=0).by_hand(),
        ),
        Mistake(
            "forgot_shunt",
            "The shunt has not taken its share.",
            answer=lambda *known: _Device(*known)._replace(shunt=math.inf).by_hand(),
        ),
    ],
    hints=[
        "Write one line for each of v_oc, r_s and r_sh, and then one for each of FF_0, FF_s and FF.",
        "`np.log` is the natural logarithm, and a square is written `r_s**2`.",
    ],
    solution="""
        Three lines normalise, and three estimate.

        ```python
        def envelope(volts, amps, n, cells, celsius, series, shunt):
            v_oc = volts / (n * cells * k * (celsius + 273.15) / q)
            r_s = series / (volts / amps)
            r_sh = shunt / (volts / amps)
            ff_0 = (v_oc - np.log(v_oc + 0.72)) / (v_oc + 1)
            ff_s = ff_0 * (1 - 1.1 * r_s) + r_s**2 / 5.4
            return ff_s * (1 - (v_oc + 0.7) / v_oc * ff_s / r_sh)
        ```
    """,
)

EXERCISES = (
    three_devices,
    normalize_a_module,
    simplest_rung,
    same_resistor,
    matching_shunt,
    estimate,
    envelope,
    race,
)
