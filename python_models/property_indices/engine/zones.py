"""Which zone a point lies in."""

import pyarrow as pa

_SCHEMA = pa.schema(
    [("latitude", pa.float64()), ("longitude", pa.float64()), ("category", pa.string())]
)


def categorise_points(points: pa.Table, zones: pa.Table) -> pa.Table:
    """Each point's category, from categories and WKB polygons. Zones that disagree give none."""
    if not (points.num_rows and zones.num_rows):
        return _SCHEMA.empty_table()
    import shapely

    latitudes, longitudes = (points[axis].to_numpy() for axis in ("latitude", "longitude"))
    kinds, polygons = (column.to_pylist() for column in zones.columns)
    tree = shapely.STRtree(shapely.from_wkb(polygons))
    found: dict[int, set[str]] = {}
    for point, zone in tree.query(shapely.points(longitudes, latitudes), "intersects").T:
        found.setdefault(point, set()).add(kinds[zone])
    rows = [
        {"latitude": latitudes[point], "longitude": longitudes[point], "category": min(categories)}
        for point, categories in found.items()
        if len(categories) == 1
    ]
    return pa.Table.from_pylist(rows, _SCHEMA)
