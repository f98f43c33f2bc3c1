"""Read a map as a browser would show it, and click it."""

import re
import zlib
from xml.etree import ElementTree

import numpy as np


def picture(view):
    """The map's PNG, which has a palette and no filters, as RGBA."""
    rest, chunks = bytes(view._map._picture.value)[8:], {}
    while rest:
        size = int.from_bytes(rest[:4], "big")
        chunks[rest[4:8]], rest = rest[8 : 8 + size], rest[12 + size :]
    height = int.from_bytes(chunks[b"IHDR"][4:8], "big")
    palette = np.column_stack([np.reshape(list(chunks[b"PLTE"]), (-1, 3)), list(chunks[b"tRNS"])])
    return palette[np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(height, -1)[:, 1:]]


def fractions(view, x, y):
    return [
        float((axis.place(value) - axis.limits[0]) / (axis.limits[1] - axis.limits[0]))
        for axis, value in ((view._map.chart.x, x), (view._map.chart.y, y))
    ]


def values(view, across, down):
    """Data units, from fractions of the map from its top left corner."""
    return tuple(
        np.vectorize(axis.value_at)(axis.limits[0] + share * np.ptp(axis.limits))[()]
        for axis, share in ((view._map.chart.x, across), (view._map.chart.y, 1 - down))
    )


def color_at(view, x, y):
    image, (across, up) = picture(view), fractions(view, x, y)
    return image[int((1 - up) * len(image)), int(across * len(image))]


def rgba(color):
    return np.array(list(bytes.fromhex(f"{color[1:]}ff"[:8])))


def click(view, x, y):
    place = dict(zip(("click_x", "click_y"), fractions(view, x, y), strict=True))
    view._map.chart.figure.marks[0]._handle_custom_msgs(None, {"event": "element_click", "data": place})


def key(view):
    return view._map._key.value.partition("</svg></div>")[2]


def words(view):
    return view._map._words.value.partition("</svg></div>")[2]


def drawn(html, tag):
    """The SVG elements of one kind that lie over the map."""
    return ElementTree.fromstring(html[: html.index("</svg></div>") + 12]).findall(f"./svg//{tag}")


def place(view, element, x="x", y="y"):
    return values(view, *(float(element.get(name)[:-1]) / 100 for name in (x, y)))


def marker(view):
    return next((place(view, found) for found in drawn(view._map._words.value, "svg")), None)


def marker_look(view):
    """Its shape and its colour."""
    shape = drawn(view._map._words.value, "svg")[0][-1]
    return {"circle": "circle", "polygon": "diamond"}[shape.tag], shape.get("fill")


def line(view, index):
    """The points of one of the map's lines, in data units."""
    frame = drawn(view._map._key.value, "svg")[index]
    steps = np.array(re.findall(r"-?\d+", frame[0].get("d")), float).reshape(-1, 2)
    return values(view, *(steps / float(frame.get("viewBox").split()[-1])).T)


SILICON = {"photocurrent": 0.04, "saturation_current": 1e-11}
EXTREMES = [
    SILICON,
    {**SILICON, "photocurrent": 0},
    {**SILICON, "photocurrent": 0, "irradiance_w_m2": 0},
    {**SILICON, "irradiance_w_m2": 0},
    {**SILICON, "resistance_series": 1e4},
    {**SILICON, "resistance_shunt": 1e-3},
    {**SILICON, "photocurrent": 1e-15, "resistance_series": 1, "resistance_shunt": 100},
    {**SILICON, "photocurrent": 40, "irradiance_w_m2": 1e6, "resistance_series": 1, "resistance_shunt": 1e9},
    {**SILICON, "saturation_current": 1e-200, "resistance_series": 1e-12},
    {"photocurrent": 9, "saturation_current": 1e-9, "cells_in_series": 60, "resistance_series": 0.3},
]
