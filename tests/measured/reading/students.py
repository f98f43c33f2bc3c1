"""Tables as students type them and loggers print them, each simulated from a known cell."""

import numpy as np

import ffwidgets as ffw

HEAD = "R (ohm),V (V),I (mA)"
#: Headings for a load in ohms, a voltage and a current, with the factors from volts and milliamperes.
HEADINGS = [
    ("R (Ω)", "V (V)", "I (mA)", 1, 1),
    ("Load resistance / ohm", "Voltage / V", "Current / A", 1, 1e-3),
    ("Widerstand in Ohm", "Spannung in mV", "Stromstärke in mA", 1e3, 1),
    ("Résistance (Ω)", "Tension (V)", "Intensité (µA)", 1, 1e3),
    ("Resistencia [ohmios]", "Voltaje [V]", "Corriente [mA]", 1, 1),
    ("电阻/Ω", "电压/V", "电流/mA", 1, 1),
    ("R, Ом", "U, мВ", "I, мА", 1e3, 1),
    ("R_load_ohm", "V_load_V", "I_mA", 1, 1),
    ("Resistor (ohms)", "Voltage across resistor (V)", "Current through resistance (mA)", 1, 1),
    ("R (Ω) ± 5%", "V (± 0.001 V)", "I / mA ± 0.1", 1, 1),
]


def digits(x):
    """As a meter with three digits shows it."""
    return float(f"{x:.3g}")


class Lab:
    """One afternoon: `a` in bright light, `b` in dim light, and `same` in dim light on the loads of `a`.

    Each is a list of (ohms, volts, milliamperes).
    """

    def __init__(self, seed, *, noise=0.002, count=None):
        self.rng = rng = np.random.default_rng(seed)
        self.noise = noise
        cells, i_sc = int(rng.choice([1, 1, 2, 6, 36])), 10 ** rng.uniform(-2.3, -0.3)
        v_oc = cells * rng.uniform(0.5, 0.65)
        self.bright = ffw.Cell.from_endpoints(
            v_oc=v_oc,
            i_sc=i_sc,
            ideality=rng.uniform(1.1, 2),
            cells_in_series=cells,
            resistance_series=v_oc / i_sc * rng.uniform(0.01, 0.15),
            resistance_shunt=v_oc / i_sc * 10 ** rng.uniform(0.8, 2),
        )
        suns = rng.choice([0.25, 0.5, 0.8])
        self.dim = self.bright.at(suns=suns)
        self.ohms = v_oc / i_sc * np.r_[0.03, np.geomspace(0.3, 4, count or rng.integers(11, 22)), 10, 150]
        self.a, self.same = self.read(self.bright, self.ohms), self.read(self.dim, self.ohms)
        self.b = self.read(self.dim, self.ohms / suns)

    def read(self, cell, ohms):
        ohms = [digits(r) for r in ohms]
        v = np.linspace(0, ffw.solve(cell).v_oc, 1000)
        volts = np.interp(ohms, v / np.maximum(ffw.current(cell, v), 1e-15), v)
        flicker = 1 + self.noise * self.rng.standard_normal((len(ohms), 2)) * [0.3, 1]
        return [
            (r, digits(u * f), digits(u / r * 1e3 * g))
            for r, u, (f, g) in zip(ohms, volts, flicker, strict=True)
        ]

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def table(self, *blocks, columns="RVI", between=(), extra=None):
        """Blocks of rows in any language, units, order of columns, separator and sign.

        `extra` heads a further column, whose value follows the three readings in each row.
        """
        *names, volt, amp = self.pick(*HEADINGS)
        names, amp = [*names, extra], amp * self.pick(1, 1, -1)
        order = self.rng.permutation(["RVI".index(c) for c in columns] + [3] * bool(extra))
        separator = self.pick(";", "\t") if "," in names[0] else self.pick(",", ";", "\t")
        mark = "." if separator == "," else self.pick(".", ",")

        def cell(x, factor):
            return x if isinstance(x, str) else f"{x * factor:g}".replace(".", mark)

        found = [separator.join(names[k] for k in order)]
        for k, block in enumerate(blocks):
            found += list(between) if k else []
            found += [separator.join(cell(row[c], (1, volt, amp, 1)[c]) for c in order) for row in block]
        return found

    def slipped(self, column, change, rows=None):
        """The rows with one cell mistyped. `slip` is then that row's number under one line of headings."""
        rows = [list(row) for row in rows or self.a]
        k = self.rng.integers(len(rows))
        rows[k][column], self.slip = change(rows[k][column]), k + 2
        return rows

    def sweep(self, cell, count=30):
        """Volts and milliamperes in a source's even steps."""
        v = np.linspace(0, 1.02 * ffw.solve(self.bright).v_oc, count)
        return [float(f"{x:.4g}") for x in v], [float(f"{x:.4g}") for x in ffw.current(cell, v) * 1e3]


def lines(rows, separator=","):
    return [separator.join(x if isinstance(x, str) else f"{x:g}" for x in row) for row in rows]


def in_turn(*blocks):
    return [row for rows in zip(*blocks, strict=True) for row in rows]


def keyed(rows, key):
    return [(*row, key) for row in rows]


def coloured(ohms):
    """A resistor as it is marked: 470R, 4k7."""
    return f"{ohms:g}R" if ohms < 1000 else f"{ohms / 1000:g}k" if ohms % 1000 == 0 else f"{ohms / 1000:g} kΩ"


def with_ends(s):
    ends = ffw.solve(s.bright)
    return [
        ("short", 0.0, digits(ends.i_sc * 1e3)),
        *s.a,
        (s.pick("open", "∞", "inf"), digits(ends.v_oc), 0.0),
    ]


def gate(s):
    """A transistor as the load: the cell's voltage falls as the gate's rises in even steps."""
    best, control = ffw.solve(s.bright), np.arange(70) * 0.05
    rows = s.read(s.bright, best.v_oc / best.i_sc * np.exp(np.clip(4.5 * (2.4 - control), -4, 7)))
    return [(c, v, i) for c, (_, v, i) in zip(control, rows, strict=True)]


def listed(s, form):
    return [
        f"run {k},{form(v)},{form(i)}" for k, (v, i) in enumerate([s.sweep(s.bright), s.sweep(s.dim, 25)], 1)
    ]


def numbered(s):
    names = [f"{name}{k} ({unit})" for name, unit in (("V", "V"), ("I", "mA")) for k in range(1, 31)]
    rows = [["noon", *np.ravel(s.sweep(s.bright))], ["dusk", *np.ravel(s.sweep(s.dim))]]
    return lines([["When", *names], *rows])


def spanning(s):
    top = s.pick(",Voltage (V),,Current (mA),", "R (ohm),U / V,,I / mA,")
    under = f"{'' if top[0] == 'R' else 'R (ohm)'},{s.pick('10 cm,20 cm', 'Bright,Dim')}"
    under += "," + under.split(",", 1)[1]
    return [top, under, *lines((p[0], p[1], q[1], p[2], q[2]) for p, q in zip(s.a, s.b, strict=True))]


def spanning_loads(s):
    rows = [(p[0], p[1], q[1]) for p, q in zip(s.a, s.same, strict=True)]
    return [*s.pick(["R (Ω),V near (V),V far (V)"], [",Voltage (V),", "R (Ω),near,far"]), *lines(rows)]


#: The kind of table → its lines. These hold one lit curve, and must draw no warning.
ONE_CURVE = {
    "three columns": lambda s: s.table(s.pick(s.a, s.a[::-1])),
    "in no order": lambda s: s.table([s.a[k] for k in s.rng.permutation(len(s.a))]),
    "load and voltage": lambda s: s.table(s.pick(s.a, s.a[::-1]), columns="RV"),
    "load and current": lambda s: s.table(s.pick(s.a, s.a[::-1]), columns="RI"),
    "loads as marked": lambda s: s.table([(coloured(r), v, i) for r, v, i in s.a], columns="RV"),
    "short and open circuit": lambda s: s.table(with_ends(s), columns=s.pick("RV", "RI", "RVI")),
    "a second pass": lambda s: s.table(s.a[::2], s.a[1::2][:: s.pick(1, -1)], between=s.pick([], [""])),
    "a pass with a number": lambda s: s.table(keyed(s.a[::2], 1), keyed(s.a[1::2], 2), extra="Pass"),
    "uncertainties in columns": lambda s: [
        "V (V),,,I (mA),,",
        *lines((v, "±", 0.001, i, "±", i / 50) for _, v, i in s.a),
    ],
    "the knee filled in": lambda s: s.table(
        s.a[:5] + s.a[9:], s.a[5:9], between=s.pick([], [""], ["Extra points"]), columns=s.pick("VI", "RVI")
    ),
    "three readings on each load": lambda s: s.table(
        in_turn(*(keyed(s.read(s.bright, s.ohms), k) for k in (1, 2, 3))), extra="Trial"
    ),
    "uncertainties": lambda s: [
        "V (V);I (mA)",
        *(
            form.format(v, i)
            for form in [
                s.pick("{} ± 0.001;{} ± 0.1", "{}+/-0.001;{}+/-2%", "{}(1);{}(2)", "({} ± 0.01) V;{} mA ± 1")
            ]
            for _, v, i in s.a
        ),
    ],
    "time stamps": lambda s: [
        f"{stamp.format(k)}{line}"
        for stamp in [s.pick("14:02:{:02d}.532 -> ", "[14:02:{:02d}] ")]
        for k, line in enumerate(["Ready", "V (V),I (mA)", *lines(row[1:] for row in s.a), "Done"])
    ],
    "a line for each quantity": lambda s: [
        form.format(r=r, v=v, i=i)
        for form in [
            s.pick(
                "Bus Voltage:   {v} V\nCurrent:       {i} mA\nPower: 3 mW\n",
                "U = {v} V\nI = {i} mA",
                "{v} V\n{i} mA\n-----",
                "Current (mA) {i}\nVoltage (V) {v}",
                "R = {r} ohm\nV = {v} V",
            )
        ]
        for r, v, i in s.a
    ],
    "a label with numbers": lambda s: s.table(keyed(s.a, "Cell 1 run 2"), columns="VI", extra="Sample"),
    "a remark on one row": lambda s: s.table(
        [(*row, "best so far" * (k == 7)) for k, row in enumerate(s.a)], columns="VI", extra="Notes"
    ),
    "units that change with the range": lambda s: [
        "Voltage,Current",
        *(
            f"{f'{v * 1e3:g} mV' if v < 0.3 else f'{v}V'},{f'{i * 1e3:g} µA' if i < 5 else f'{i} mA'}"
            for _, v, i in s.a
        ),
    ],
    "a sample's name for a heading": lambda s: [
        "voltage," + s.pick("blend_PM6_light.dat", "PM6", "P3HT 2", "V2O5", "slow_rate_b", "MAPbI3", "T2-b7"),
        *lines(zip(*s.sweep(s.bright), strict=True)),
    ],
    "a control voltage": lambda s: (
        [s.pick("Vgs (V)", "V1 (V)", "Gate (V)") + ",V2 (V),I (mA)", *lines(gate(s))]
        if s.pick(0, 1)
        else ["Vgs (V),I (mA),V2 (V)", *lines((c, i, v) for c, v, i in gate(s))]
    ),
    "in rows": lambda s: lines(zip(*[HEAD.split(","), *s.a], strict=True))[: s.pick(2, 3)],
    "lists in a program": lambda s: [f"V = {[v for _, v, _ in s.a]}", f"I_mA = {[i for *_, i in s.a]}"],
    "dashes at short and open circuit": lambda s: s.table([[x or "-" for x in row] for row in with_ends(s)]),
    "formulas filled too far down": lambda s: [
        "V (V),I (mA),P (mW),Share",
        *lines((v, i, v * i, v * i / 7) for _, v, i in s.a),
        *[",,0,0"] * 3,
    ],
    "counts beside volts": lambda s: [
        s.pick("rawV,rawI,volts,mA", "adc_v,adc_i,volts,milliamps"),
        *lines((round(900 * v / s.a[-1][1]), round(800 * i / s.a[0][2]), v, i) for _, v, i in s.a),
    ],
    "words and numbers in turn": lambda s: [
        "INA219 found at 0x40",
        *(f"step {k} volts {v} mA {i}" for k, (_, v, i) in enumerate(s.a)),
    ],
    "spaces and decimal commas": lambda s: [
        "U/V I/mA",
        *(f"{v:.4f} {i:.2f}".replace(".", ",") for _, v, i in s.a),
    ],
    "a meter's range in the heading": lambda s: [
        "Voltage (V) 20V range,Current (mA) 200 mA range",
        *lines(row[1:] for row in s.a),
    ],
    "a column of squares": lambda s: ["Voltage (V),I (mA),V^2", *lines((v, i, v * v) for _, v, i in s.a)],
    "a supply's voltage": lambda s: [
        "Supply voltage (V),Cell voltage (V),Current (mA)",
        *lines((v - i * s.ohms[1] / 1e3, v, i) for _, v, i in s.a),
    ],
    "wide commas": lambda s: ["电压（V），电流（mA）", *lines((row[1:] for row in s.a), "，")],
    "Arabic digits": lambda s: [
        "V (V);I (mA)",
        *(x.translate(str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")) for x in lines((r[1:] for r in s.a), ";")),
    ],
}

#: These hold the bright curve and the dim one, and must draw no warning.
TWO_CURVES = {
    "spanning headings": lambda s: spanning(s),
    "one load for two voltages": spanning_loads,
    "distances for headings": lambda s: [
        "R (Ω),10 cm,20 cm",
        *lines((p[0], p[1], q[1]) for p, q in zip(s.a, s.same, strict=True)),
    ],
    "one after another": lambda s: s.table(
        *(rows[:: s.pick(1, -1)] for rows in s.pick((s.a, s.b), (s.b, s.a))),
        between=s.pick([], [""], ["Lamp at 20 cm"]),
        columns=s.pick("VI", "RVI", "RV"),
    ),
    "a column of distances": lambda s: s.table(
        keyed(s.a, 10), keyed(s.b, 20)[:: s.pick(1, -1)], extra=s.pick("Distance (cm)", "d", "Lampe")
    ),
    "a distance on the first row": lambda s: [
        "Lamp," + HEAD,
        *lines(
            ("" if k else name, *row)
            for name, rows in (("near", s.a), ("far", s.b))
            for k, row in enumerate(rows)
        ),
    ],
    "row by row": lambda s: s.table(in_turn(s.a, s.b), columns=s.pick("VI", "RVI")),
    "row by row with a key": lambda s: s.table(
        in_turn(keyed(s.a, s.pick(2e4, "full")), keyed(s.b, 9e3)), extra="Lux"
    ),
    "side by side": lambda s: [
        "Sun,,,,Shade,,",
        f"{HEAD},,{HEAD}",
        *lines((*p, "", *q) for p, q in zip(s.a, s.b, strict=True)),
    ],
    "side by side, each in its own order": lambda s: [
        f"V (V),I (mA),{gap}" + s.pick("Current (mA),Voltage (V)", "mA,V")
        if k < 0
        else "{1},{2},{gap}{5},{4}".format(*s.a[k], *s.b[k], gap=gap)
        for gap in [s.pick(",", "")]
        for k in range(-1, len(s.a))
    ],
    "side by side, one headed by its units": lambda s: [
        "Voltage (V),Current (mA),,mV,mA",
        *lines((p[1], p[2], "", 1e3 * q[1], q[2]) for p, q in zip(s.a, s.b, strict=True)),
    ],
    "a sentence over the distances": lambda s: [
        ",Voltage with lamp at,,",
        "R (Ω),10 cm,20 cm",
        *lines((p[0], p[1], q[1]) for p, q in zip(s.a, s.same, strict=True)),
    ],
    "the lamp's own current": lambda s: [
        "I Lampe (A),U (V),I (mA)",
        *lines((lamp, v, i) for lamp, rows in ((2, s.a), (1.5, s.b)) for _, v, i in rows),
    ],
    "labels with spaces, between spaces": lambda s: [
        s.pick("Sample V(V) I(mA)", "Setup   Voltage (V)   Current (mA)"),
        *(
            f"{name} {v} {i}"
            for name, rows in zip(
                s.pick(("Cell 1", "Cell 2"), ("60 W lamp", "half in shade")), (s.a, s.b), strict=True
            )
            for _, v, i in rows
        ),
    ],
    "lists in cells": lambda s: [
        "name,voltage (V),current (mA)",
        *listed(
            s,
            s.pick(lambda x: f'"{x}"', str, lambda x: ";".join(map(str, x)), lambda x: " ".join(map(str, x))),
        ),
    ],
    "voltages for headings": lambda s: lines(
        [
            [s.pick("when", "", "V", "Lamp"), *s.sweep(s.bright)[0]],
            ["2031-03-02 12:00", *s.sweep(s.bright)[1]],
            ["2031-03-02 18:00", *s.sweep(s.dim)[1]],
        ]
    ),
    "numbered headings": numbered,
}

#: These hold one curve with a fault, or no headings. They may draw a warning.
DOUBTFUL = {
    "a current ten times too large": lambda s: s.table(
        s.slipped(2, lambda i: 10 * i), columns=s.pick("VI", "RVI")
    ),
    "a current ten times too small": lambda s: s.table(
        s.slipped(2, lambda i: i / 10), columns=s.pick("VI", "RVI")
    ),
    "a voltage ten times too large": lambda s: s.table(
        s.slipped(1, lambda v: 10 * v), columns=s.pick("VI", "RVI", "RV")
    ),
    "a voltage ten times too small": lambda s: s.table(
        s.slipped(1, lambda v: v / 10), columns=s.pick("VI", "RVI", "RV")
    ),
    "a load ten times too large": lambda s: s.table(
        s.slipped(0, lambda r: 10 * r), columns=s.pick("RV", "RVI")
    ),
    "a lost sign": lambda s: s.table(s.slipped(2, lambda i: -i), columns="VI"),
    "a wrong digit": lambda s: s.table(
        s.slipped(s.pick(1, 2), lambda x: x * s.pick(0.85, 1.15)), columns="VI"
    ),
    "a letter for a digit": lambda s: [
        "V (V),I (mA)",
        *lines(row[1:] for row in s.slipped(s.pick(1, 2), lambda x: f"{x:.4f}"[:-1] + s.pick("O", "l", "q"))),
    ],
    "a word for a reading": lambda s: s.table(s.slipped(2, lambda _: s.pick("OL", "?", "")), columns="VI"),
    "swapped headings": lambda s: ["R (ohm),I (mA),V (V)", *lines(s.a)],
    "no headings": lambda s: lines((row[1:] for row in s.a), s.pick(",", " ")),
    "no headings and a load": lambda s: lines(s.a),
    "no headings and a control voltage": lambda s: lines(gate(s)),
}


def verdict(text, cells):
    """ "right", "right but warned", "refused", "flagged" (wrong, with a warning) or "wrong"."""
    try:
        found = [(sweep, ffw.measure(sweep)) for sweep in ffw.read_iv(text)]
    except ValueError:
        return "refused"

    def matches(sweep, got, want):
        amps = got.i_sc / (1 if sweep.current_unit else 1e3)
        return (
            abs(got.ff - want.ff) < 0.02
            and abs(got.v_oc / want.v_oc - 1) < 0.02
            and abs(amps / want.i_sc - 1) < 0.04
        )

    is_right = len(found) == len(cells) and all(
        any(matches(*pair, ffw.solve(cell)) for pair in found) for cell in cells
    )
    if is_right:  # how finely the knee was sampled is not the reader's doing
        return "right but warned" if any(n.is_warning for s, _ in found for n in s.notes) else "right"
    return "flagged" if any(n.is_warning for s, m in found for n in (*s.notes, *m.notes)) else "wrong"
