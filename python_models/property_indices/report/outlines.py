"""Turn the outlines of places into small SVG paths."""

import math
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np

# Coordinates are whole numbers, on a grid of this many steps across a typical outline.
_STEPS = 120
# Dropped detail is at most this share of an outline's size, or one step.
_TOLERANCE = 0.008
_MERCATOR_LIMIT = 85


@dataclass(frozen=True)
class Outline:
    number: int
    path: str
    # Left, top, right and bottom.
    bounds: tuple[float, float, float, float]

    @property
    def middle(self) -> tuple[float, float]:
        left, top, right, bottom = self.bounds
        return (left + right) / 2, (top + bottom) / 2


def draw_outlines(given: list[str | None]) -> list[Outline | None]:
    """Each is GeoJSON, in degrees. The projection is Mercator's."""
    distinct = [text for text in dict.fromkeys(given) if text]
    if not distinct:
        return [None] * len(given)
    import shapely

    shapes = shapely.transform(shapely.from_geojson(distinct), _project)
    corners = shapely.bounds(shapes)
    sizes = (corners[:, 2:] - corners[:, :2]).max(axis=1)
    scale = _STEPS / np.median(sizes)
    scaled = shapely.transform(shapes, lambda points: points * scale)
    simple = shapely.simplify(scaled, np.maximum(1, sizes * scale * _TOLERANCE))
    polygons, shape_of = shapely.get_parts(simple, return_index=True)
    rings, polygon_of = shapely.get_rings(polygons, return_index=True)
    paths = [""] * len(distinct)
    for ring, number in zip(rings, shape_of[polygon_of], strict=True):
        paths[number] += _path(shapely.get_coordinates(ring))
    outlines: dict[object, Outline] = {
        key: Outline(number, paths[number], tuple((corners[number] * scale).tolist()))
        for number, key in enumerate(distinct)
    }
    return [outlines.get(key) for key in given]


def dots(centres: list[tuple[float, float]]) -> list[str]:
    """GeoJSON for a disc at each longitude and latitude, about as wide as the usual gap."""
    import shapely

    east, north = np.transpose(centres)
    squeeze = np.cos(np.radians(np.median(north)))
    points = shapely.points(east * squeeze, north)
    gaps = shapely.STRtree(points).query_nearest(points, exclusive=True, return_distance=True)[1]
    # In a whole country, the gap between a city's zones would be too small to see.
    radius = max(np.median(gaps) / 2 if len(gaps) else 0.005, np.ptp(north) / 400)
    discs = shapely.transform(shapely.buffer(points, radius, 3), lambda xy: xy / (squeeze, 1))
    return list(shapely.to_geojson(discs))


def frame(outlines: list[Outline]) -> tuple[str, int]:
    """A viewBox round the outlines, and how many far-off ones it leaves out.

    One exclave, such as Dubai's Hatta, would otherwise shrink the city to a corner.
    """
    centre = [median(axis) for axis in zip(*(outline.middle for outline in outlines), strict=True)]
    distances = [math.dist(outline.middle, centre) for outline in outlines]
    reach = 2.5 * sorted(distances)[len(distances) * 9 // 10]
    near = [item for item, distance in zip(outlines, distances, strict=True) if distance <= reach]
    lefts, tops, rights, bottoms = zip(*(outline.bounds for outline in near), strict=True)
    width, height = max(rights) - min(lefts), max(bottoms) - min(tops)
    pad = 0.03 * max(width, height)
    box = (min(lefts) - pad, min(tops) - pad, width + 2 * pad, height + 2 * pad)
    return " ".join(str(round(side)) for side in box), len(outlines) - len(near)


def _project(points: Any) -> Any:
    longitude, latitude = points[:, 0], points[:, 1].clip(-_MERCATOR_LIMIT, _MERCATOR_LIMIT)
    return np.column_stack([np.radians(longitude), -np.arcsinh(np.tan(np.radians(latitude)))])


def _path(ring: Any) -> str:
    points = ring[:-1].round().astype(int)
    moves = " ".join(map(str, np.diff(points, axis=0).ravel().tolist()))
    return f"M{points[0, 0]} {points[0, 1]}l{moves}z"
