"""Read a map as a browser would show it, and click it."""

import zlib

import numpy as np


def picture(view):
    """The map's PNG, which has a palette and no filters, as RGBA."""
    rest, chunks = bytes(view._raster.mark.image.value)[8:], {}
    while rest:
        size = int.from_bytes(rest[:4], "big")
        chunks[rest[4:8]], rest = rest[8 : 8 + size], rest[12 + size :]
    height = int.from_bytes(chunks[b"IHDR"][4:8], "big")
    palette = np.column_stack([np.reshape(list(chunks[b"PLTE"]), (-1, 3)), list(chunks[b"tRNS"])])
    return palette[np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(height, -1)[:, 1:]]


def color_at(view, x, y):
    image = picture(view)
    across, up = (
        (axis.place(value) - axis.limits[0]) / (axis.limits[1] - axis.limits[0])
        for axis, value in ((view._chart.x, x), (view._chart.y, y))
    )
    return image[int((1 - up) * len(image)), int(across * len(image))]


def rgba(color):
    return np.array(list(bytes.fromhex(f"{color[1:]}ff"[:8])))


def click(view, x, y):
    place = {"click_x": float(view._chart.x.place(x)), "click_y": float(view._chart.y.place(y))}
    view._raster.mark._handle_custom_msgs(None, {"event": "element_click", "data": place})


def marker(view):
    mark = view._marker.mark
    return (view._chart.x.value_at(mark.x[0]), view._chart.y.value_at(mark.y[0])) if len(mark.x) else None


def line(view, mark, index):
    """The points of one of a mark's lines, in data units."""
    real = ~np.isnan(mark.y[index])
    return tuple(
        np.array([axis.value_at(c) for c in coordinates[index][real]])
        for axis, coordinates in ((view._chart.x, mark.x), (view._chart.y, mark.y))
    )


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
