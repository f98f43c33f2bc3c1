"""The presets, in groups, and where the chosen one comes from."""

import ipywidgets

from ffwidgets.core.presets import PRESET_NOTES, PRESETS
from ffwidgets.widgets.kit.controls import Guard, dropdown
from ffwidgets.widgets.kit.markup import typeset
from ffwidgets.widgets.state import CellState

#: Each heading, in order, with the sources of its presets. Any other source is a heading of its own.
_GROUPS = {
    "Typical devices": ("Illustrative",),
    "Record cells (Green 2016)": ("Green 2016, Table",),
    "Measured cells (Taretto 2012)": ("Taretto 2012, Table",),
    "Pulfrey's figures": ("Pulfrey",),
    "Taretto's figures": ("Taretto",),
    "Green's worked examples": ("Green",),
}


class PresetMenu(ipywidgets.VBox):
    """A menu that loads a preset, and that shows which one the state holds."""

    def __init__(self, state: CellState, guard: Guard) -> None:
        self._state = state
        headings = {key: _heading(PRESET_NOTES[key].source) for key in PRESETS}
        # A Dropdown has no groups, so page.js makes them out of each "Heading ▸ Name".
        options = [
            (f"{heading} ▸ {PRESET_NOTES[key].label}", key)
            for heading in dict.fromkeys([*_GROUPS, *headings.values()])
            for key in PRESETS
            if headings[key] == heading
        ]
        self._menu = dropdown("Start from", [("Your own cell", ""), *options], guard(self._load), value="")
        self._source = ipywidgets.HTML(_dom_classes=("ffw-soft", "ffw-source"))
        super().__init__(
            [self._menu.widget.add_class("ffw-grouped"), self._source], _dom_classes=("ffw-presets",)
        )

    def show(self, *, rescale: bool) -> None:
        """Show the preset that was loaded, while the reference is still that. `rescale` means a new load."""
        if rescale:  # and only then, so that the sliders below never shift under the hand
            self._key = next((key for key, cell in PRESETS.items() if cell == self._state.loaded), "")
            self._source.value = _about(self._key) if self._key else ""
        self._menu.show(self._key if self._key and PRESETS[self._key] == self._state.reference else "")

    def _load(self, key: str) -> None:
        if key:
            self._state.load(PRESETS[key])


def _heading(source: str) -> str:
    return next((heading for heading, sources in _GROUPS.items() if source.startswith(sources)), source)


def _about(key: str) -> str:
    preset = PRESET_NOTES[key]
    text = typeset(f"{preset.label}. Source: {preset.source}. {preset.note}")
    return f"<details><summary>About the preset</summary>{text}</details>"
