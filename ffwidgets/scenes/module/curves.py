"""A shaded module's current and power against its voltage."""

from functools import lru_cache

from ffwidgets.core.module import Module, ModulePoint
from ffwidgets.core.text import format_quantity
from ffwidgets.scenes.axis import Axis, nice_ceiling
from ffwidgets.scenes.colors import BLUE, GREY, ORANGE, PURPLE
from ffwidgets.scenes.scene import Area, Curve, Handle, Mark, Marker, Scene


def unshaded(module: Module) -> Module:
    """The module in full light, solved once however the shade moves."""
    return _kept(module.replace(light=1.0, half_cut=False))


def wiring_name(module: Module, other: Module) -> str:
    """What sets a module's wiring apart from another's."""
    count = module.bypass_diodes
    cut = "half-cut cells" if module.half_cut else "whole cells"
    diodes = f"{count or 'no'} diode{'s' * (count != 1)}"
    parts = [cut] * (module.half_cut != other.half_cut) + [diodes] * (count != other.bypass_diodes)
    return " and ".join(parts)


def curve_scene(module: Module, point: ModulePoint, rival: Module | None) -> Scene:
    """The curve, the unshaded one, and that of a `rival` with other wiring under the same shade."""
    clear, best = unshaded(module), module.solve()
    v_oc, i_sc = map(max, clear.extent(), (best.v_oc, best.i_sc))
    v_high, i_high = nice_ceiling(1.03 * v_oc), nice_ceiling(1.15 * i_sc)
    # The power's scale is the current's times a round voltage, so that both have their ticks on one grid.
    per_amp = nice_ceiling(v_oc, (1, 2, 2.5, 4, 5))
    volts, amps = module.curve()
    marks: list[Mark] = [
        Area.rectangle(0, 0, point.voltage, point.current, BLUE, id="delivered", opacity=0.16)
    ]
    if module.shares.min() < 1:
        marks.append(
            Curve(*_clear_curve(clear), GREY, width="thin", dash="dashed", name="No shade", name_at=0.7)
        )
    if rival:
        name = wiring_name(rival, module).capitalize()
        marks.append(Curve(*rival.curve(), PURPLE, dash="dotted", name=name, id="rival"))
    marks += [
        Curve(volts, volts * amps / per_amp, ORANGE, name="Power", name_at=0.2),
        Curve(volts, amps, BLUE, width="bold", name="Current", name_at=0.15),
    ]
    if best.p_mp > 0:
        name = format_quantity(best.p_mp, "W", 3)
        marks.append(Marker(best.v_mp, best.p_mp / per_amp, ORANGE, name=name, id="peak", side="below"))
        marks.append(Handle(point.voltage, point.current, id="load"))
    return Scene(
        Axis.of("Voltage", "V", 0, v_high),
        Axis.of("Current", "A", 0, i_high),
        marks,
        right=Axis.of("Power", "W", 0, i_high * per_amp),
        title="Its current and power",
        height=24,
        description="Current and power against voltage. The most power is "
        f"{format_quantity(best.p_mp, 'W', 3)}, at {format_quantity(best.v_mp, 'V', 3)}.",
    )


@lru_cache(maxsize=8)
def _kept(module: Module) -> Module:
    """The first equal module that was seen, which has kept its solution."""
    return module


_clear_curve = lru_cache(maxsize=8)(Module.curve)
