"""Which zone a point lies in."""

from collections.abc import Sequence

import pyarrow as pa

_SCHEMA = pa.schema(
    [("latitude", pa.float64()), ("longitude", pa.float64()), ("category", pa.string())]
)


def categorise_points(points: pa.Table, zones: Sequence[tuple[str, bytes]]) -> pa.Table:
    """The category of each point, from `(category, WKB polygon)`. Zones that disagree give none."""
    if not (points.num_rows and zones):
        return _SCHEMA.empty_table()
    import shapely

    latitudes, longitudes = (points[axis].to_numpy() for axis in ("latitude", "longitude"))
    tree = shapely.STRtree([shapely.from_wkb(polygon) for _, polygon in zones])
    found: dict[int, set[str]] = {}
    for point, zone in tree.query(shapely.points(longitudes, latitudes), "intersects").T:
        found.setdefault(point, set()).add(zones[zone][0])
    rows = [
        {"latitude": latitudes[point], "longitude": longitudes[point], "category": min(categories)}
        for point, categories in found.items()
        if len(categories) == 1
    ]
    return pa.Table.from_pylist(rows, _SCHEMA)
