"""Pulfrey (1978): what series resistance does to FF, with the ideality, I_0 and the light."""

from functools import partial

from ffwidgets.core.presets import PRESETS
from ffwidgets.figures.figure import Figure, beside, controls
from ffwidgets.widgets.sweep_plot import SweepPlot

_figure = partial(Figure, "pulfrey1978")
_plot = partial(SweepPlot, y_range=(0.2, 0.9), toolbar=False)
_OUR_AXES = "The text we worked from has the caption but not the plot, so we chose the axes and the values of"

FIGURES = {
    "pulfrey1978_fig1": _figure(
        "Fig. 1: series resistance and ideality",
        notice="With I_0 fixed, every curve starts from the same FF: on its own, the ideality n (Pulfrey's "
        "γ) does nothing. It only softens the loss to R_s, by raising V_oc. That is no recipe for a better "
        "cell, since a higher n nearly always comes with a higher I_0.",
        to_try="Hold V_oc in place of I_0. The order of the curves turns over, because I_0 must now rise "
        "with n.",
        assumed=f"Pulfrey's cell: 1 cm², I_L = 41.8 mA, I_0 = 1.6×10⁻¹⁰ A, 300 K, no shunt. {_OUR_AXES} n.",
        cell=PRESETS["pulfrey1978_fig1"],
        views=lambda state: [
            beside(
                _plot(state, x_range=(0, 5), y_range=(0.4, 0.9), family=("ideality", [1, 1.5, 2, 3])),
                controls(state, "ideality", "hold", "saturation_current"),
            )
        ],
    ),
    "pulfrey1978_fig2": _figure(
        "Fig. 2: series resistance and saturation current",
        notice="Unlike those of Fig. 1, these curves are apart even at R_s = 0: a higher I_0 lowers V_oc and "
        "rounds the knee. With enough R_s each sinks towards 0.25, the FF of a straight line.",
        to_try="Drag the ring to R_s = 0, then move each slider. I_0 changes the FF, and n does not.",
        assumed=f"Pulfrey's cell: 1 cm², I_L = 41.8 mA, n = 1.5, 300 K, no shunt. {_OUR_AXES} I_0.",
        cell=PRESETS["pulfrey1978_fig2"],
        views=lambda state: [
            beside(
                _plot(state, x_range=(0, 15), family=("saturation_current", [1e-12, 1e-10, 1e-8, 1e-6])),
                controls(state, "saturation_current", "ideality"),
            )
        ],
    ),
    "pulfrey1978_fig3": _figure(
        "Fig. 3: series resistance and concentrated light",
        notice="With no R_s, more light raises FF a little. With any, the drop I·R_s grows with the current "
        "and soon takes over. Ten times the light needs about a tenth of the resistance.",
        to_try="At 100 suns, find the largest R_s that keeps FF above 0.8. Then drag the ring to 1 sun, "
        "where the same resistance costs almost nothing.",
        assumed="Pulfrey's cell: 1 cm², I_L = 41.8 mA a sun, I_0 = 3.3×10⁻¹² A, n = 1.5, 300 K, no shunt. "
        f"{_OUR_AXES} R_s. His photocurrent is the most that sunlight could generate, and n stays 1.5 in any "
        "light, so V_oc and the efficiency come out higher than in any silicon cell: V_oc even passes the "
        "radiative limit, which is why the plot is shaded.",
        cell=PRESETS["pulfrey1978_fig3"],
        views=lambda state: [
            beside(
                _plot(
                    state, x="suns", x_range=(1, 200), family=("resistance_series", [0, 0.01, 0.03, 0.1, 1])
                ),
                controls(state, "resistance_series"),
            )
        ],
    ),
}
