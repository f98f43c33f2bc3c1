"""What programs may rely on. A line may be added to public_interface.txt, but never changed or removed,
unless the change only adds an option. `python -m tests.test_public_interface` prints the present lines."""

import argparse
import inspect
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

import ffwidgets as ffw
from ffwidgets.cli import _COMMANDS

PINNED = Path(__file__).with_name("public_interface.txt")


def signature(function):
    found = inspect.signature(function)
    parameters = [p.replace(annotation=p.empty) for p in found.parameters.values() if p.name != "self"]
    return str(found.replace(parameters=parameters, return_annotation=found.empty))


def members(name, cls):
    """Our own public attributes and methods of a class."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("ffwidgets.")]
    names = {key for base in ours for key in (*vars(base), *inspect.get_annotations(base))}
    for key in sorted(key for key in names if not key.startswith("_") or key == "__call__"):
        value = getattr(cls, key, None)
        yield f"{name}.{key}{signature(value) if inspect.isroutine(value) and callable(value) else ''}"


def results():
    """One of each thing that the public names hand back."""
    cell, sweep, claim = ffw.PRESETS["silicon"], ffw.EXAMPLES["rtc_france"], next(iter(ffw.CLAIMS.values()))
    return {
        "normalize()": ffw.normalize(cell),
        "losses()": ffw.losses(cell),
        "measure()": ffw.measure(sweep),
        "hysteresis()": ffw.hysteresis(ffw.EXAMPLES["simulated_forward"], ffw.EXAMPLES["simulated_reverse"]),
        "fit()": ffw.fit(sweep),
        "suns_voc()": ffw.suns_voc([0.01, 0.1, 1], [0.5, 0.57, 0.64]),
        "characterize()": ffw.characterize(ffw.EXAMPLE_SETS["simulated_silicon"]),
        "read_light_table()": ffw.read_light_table("Isc (A),Voc (V)\n0.01,0.5\n0.1,0.57\n1,0.64\n"),
        "limit_shares()": ffw.limit_shares(cell),
        "temperature_coefficients()": cell.temperature_coefficients(),
        "Module.inside()": ffw.Module(cell).inside(30),
        "doubt": cell.replace(ideality=2).doubts()[0],
        "note": sweep.notes[0],
        "claim": claim,
        "claim.check()": claim.check(),
        "figure": ffw.FIGURES["pulfrey1978_fig1"],
        "exercise.check()": ffw.EXERCISES["curve.fill_factor"].check("1"),
        "CellState.operating_point": ffw.CellState().operating_point,
    }


def interface():
    for name in ffw.__all__:
        value = getattr(ffw, name)
        if isinstance(value, Mapping):
            yield from (f"{name}[{key!r}]" for key in value)
        elif isinstance(value, type):
            yield name + signature(value.__init__)
            yield from members(name, value)
        else:
            yield name + signature(value)
    for name, result in results().items():
        assert name == "figure" or type(result).__dataclass_params__.frozen
        yield from members(name, type(result))
    for command in _COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"ffwidgets.cli.{command}").add_arguments(parser)
        yield from (f"ffwidgets {command} {' '.join(a.option_strings) or a.metavar}" for a in parser._actions)


def test_the_interface_is_as_pinned():
    assert list(interface()) == PINNED.read_text("utf-8").splitlines()


def test_every_public_function_and_method_has_a_docstring():
    values = [getattr(ffw, name) for name in ffw.__all__]
    classes = [cls for cls in values if isinstance(cls, type)]
    methods = [
        getattr(cls, name.partition("(")[0].partition(".")[2], None)
        for cls in classes
        for name in members("", cls)
    ]
    routines = [each for each in (*values, *methods) if inspect.isroutine(each) or each in classes]
    assert len(routines) > 200
    assert sorted({each.__qualname__ for each in routines if not inspect.getdoc(each)}) == []


def test_the_reference_names_everything():
    reference = (PINNED.parents[1] / "docs" / "reference.md").read_text("utf-8")
    assert [name for name in (*ffw.__all__, *_COMMANDS) if f"`{name}" not in reference] == []


if __name__ == "__main__":
    print(*interface(), sep="\n")
