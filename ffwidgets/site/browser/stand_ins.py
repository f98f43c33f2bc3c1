"""Small modules in the place of large ones that the site does without.

IPython would take a quarter of the start, for the sake of `display`. SciPy and pandas have no build for
the browser: notebooks use a few constants and functions of the one, and bqplot only names the other.
"""

import importlib
import io
import site
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from ffwidgets.core import constants, numerics
from ffwidgets.site.browser import outputs

#: What the stand-in for `scipy.constants` holds.
CONSTANTS = {
    **dict.fromkeys(["k", "Boltzmann"], constants.BOLTZMANN),
    **dict.fromkeys(["e", "elementary_charge", "eV"], constants.ELEMENTARY_CHARGE),
    **dict.fromkeys(["h", "Planck"], 6.62607015e-34),
    **dict.fromkeys(["c", "speed_of_light"], 299_792_458.0),
    "zero_Celsius": constants.ZERO_CELSIUS,
    "pi": np.pi,
}


def install() -> None:
    """Put the stand-ins in place, and import the widget libraries over them."""
    _add_ipython()
    _add_scipy()
    _module("pandas", **{name: type(name, (), {}) for name in ("DataFrame", "Series", "Timestamp")})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        importlib.import_module("bqplot")
    del sys.modules["pandas"]  # so that code which really needs it is told that it is missing
    _collect_in_output_widgets()


class OnDemand:
    """An import hook that fetches and unpacks a package the first time that it is imported."""

    def __init__(self, modules: Iterable[str], fetch: Callable[[str], bytes]) -> None:
        self._waiting, self._fetch = set(modules), fetch

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        """Leaves the finding itself to the usual hooks, which come next."""
        if name in self._waiting:
            try:
                content = self._fetch(f"{name}.zip")
            except Exception as error:
                raise OSError(f"{name} could not be fetched. Check the connection, and try again.") from error
            zipfile.ZipFile(io.BytesIO(content)).extractall(site.getsitepackages()[0])
            self._waiting.remove(name)
            importlib.invalidate_caches()


def lambertw(z: Any) -> Any:
    """The principal branch of Lambert's W for real z. As in SciPy the result is complex; here it is NaN
    below −1/e, where it has an imaginary part."""
    z = np.asarray(z, dtype=float)
    with np.errstate(all="ignore"):
        # Below zero, start from the series about the branch point and take Halley's steps.
        root = np.sqrt(2 * (np.e * z + 1))
        w = np.where(z < -0.25, root - 1 - root**2 / 3, z)
        for _ in range(5):
            excess = w - z * np.exp(-w)
            w = np.where(w == -1, w, w - excess / (w + 1 - (w + 2) * excess / (2 * w + 2)))
        return (np.where(z < 0, w, numerics.wrightomega(np.log(z))) + 0j)[()]


def _module(name: str, **contents: object) -> None:
    module = sys.modules[name] = ModuleType(name)
    vars(module).update(contents, __path__=[])
    parent, _, child = name.rpartition(".")
    if parent:
        setattr(sys.modules[parent], child, module)


def _add_scipy() -> None:
    # numerics remembers that it found no SciPy. If it looked later it would find, and call, itself.
    numerics.wrightomega(0.0)
    _module("scipy")
    _module("scipy.special", lambertw=lambertw, wrightomega=numerics.wrightomega)
    _module("scipy.constants", **CONSTANTS)


def _add_ipython() -> None:
    def rich(method: str) -> Callable[..., object]:
        def make(data: str | bytes = "", filename: str = "", **_options: object) -> object:
            path = filename or (data if method == "_repr_png_" and isinstance(data, str) else "")
            content = Path(path).read_bytes() if path else data
            if isinstance(content, bytes) and method != "_repr_png_":
                content = content.decode()
            return SimpleNamespace(**{method: lambda: content})

        return make

    formatter = SimpleNamespace(format=lambda value: (outputs.forms_of(value), {}))
    shell = SimpleNamespace(instance=lambda: SimpleNamespace(display_formatter=formatter))
    _module("IPython", get_ipython=lambda: None)
    _module("IPython.core")
    _module("IPython.core.interactiveshell", InteractiveShell=shell)
    _module(
        "IPython.display",
        display=outputs.display,
        clear_output=outputs.clear_output,
        HTML=rich("_repr_html_"),
        SVG=rich("_repr_svg_"),
        Image=rich("_repr_png_"),
    )


def _collect_in_output_widgets() -> None:
    """Make `with Output():` work, and so `interact`. In Jupyter the front end does the collecting."""
    import ipywidgets

    entered: list[tuple[Any, outputs.Collector]] = []

    def enter(widget: Any) -> None:
        # `clear_output` enters a widget that may have been entered already.
        collector = dict(entered).get(widget) or outputs.Collector(widget.outputs)
        entered.append((widget, collector))
        outputs.collectors.append(collector)

    def leave(widget: Any, kind: object, error: BaseException | None, trace: object) -> bool:
        entered.pop()
        collector = outputs.collectors.pop()
        if isinstance(error, Exception):
            collector.write(outputs.explain(error))
        widget.outputs = tuple(collector.outputs)
        return isinstance(error, Exception)

    ipywidgets.Output.__enter__, ipywidgets.Output.__exit__ = enter, leave
