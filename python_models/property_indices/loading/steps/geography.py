"""Load `reference/zones.geojson` and `reference/communities.geojson`."""

import json
from collections.abc import Iterator
from typing import Any

from property_indices.common.errors import InputError
from property_indices.common.text import fold, tidy
from property_indices.loading.context import Load
from property_indices.reading.documents import read_json
from property_indices.reading.fingerprints import sha256, unchanged
from property_indices.reading.model import FileFacts

# The properties that outline files name a community under, best first.
_NAMES = ("community", "name", "name_en", "shapename", "cname_e", "community_e", "area_name_en")


def load(load: Load) -> None:
    zones = [
        {"category": fold(str(texts["category"])), "geometry": shape.wkb}
        for texts, shape in _features(load, "zones", ("category",))
    ]
    load.write("zones", zones)
    outlines = [
        {
            "outline_key": key,
            "name_rank": rank,
            "name": tidy(str(texts[name])),
            "latitude": shape.centroid.y,
            "longitude": shape.centroid.x,
            "size": shape.area,
            "city": tidy(str(texts["city"])) if "city" in texts else None,
            "polygons": _coordinates(shape),
        }
        for key, (texts, shape) in enumerate(_features(load, "communities", _NAMES), start=1)
        for rank, name in enumerate(_NAMES, start=1)
        if name in texts
    ]
    load.write("outlines", outlines)


def _coordinates(shape: Any) -> str:
    """The items of a MultiPolygon's `coordinates`, to five decimals, which is a metre."""
    import shapely

    # GeoJSON's outer rings run anticlockwise. Mending a shape can leave lines among its parts.
    rounded = shapely.orient_polygons(shapely.transform(shape, lambda points: points.round(5)))
    parts = shapely.get_parts(shapely.get_parts(rounded))
    rings = [part.__geo_interface__["coordinates"] for part in parts if part.geom_type == "Polygon"]
    return json.dumps(rings, separators=(",", ":"))[1:-1]


def _features(load: Load, name: str, keys: tuple[str, ...]) -> Iterator[tuple[dict[str, Any], Any]]:
    """The filled properties and the shape of each polygon that has one of `keys`."""
    file = load.folder.reference(name, (".geojson", ".json"))
    if file is None:
        return
    with unchanged(file.path, file.name):
        document, digest = read_json(file.path, file.name), sha256(file.path)
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not all(isinstance(item, dict) for item in features):
        raise InputError(
            f"{file.name}: it has no features. Save it as a GeoJSON FeatureCollection."
        )
    unnamed, unplaced = 0, []
    for number, feature in enumerate(features, start=1):
        given = feature.get("properties")
        properties = given.items() if isinstance(given, dict) else ()
        texts = {fold(key): value for key, value in properties if str(value or "").strip()}
        geometry = feature.get("geometry")
        if not texts.keys() & keys:
            unnamed += 1
        elif geometry is None or (isinstance(geometry, dict) and geometry.get("coordinates") == []):
            unplaced.append(number)
        else:
            yield texts, _polygon(geometry, f"{file.name}, feature {number}")
    lacking = f"{file.name}: {unnamed} of {len(features)} features have no property '{keys[0]}'"
    if unnamed and unnamed == len(features):
        raise InputError(f"{lacking}. Add it to each.")
    if unnamed:
        load.notices.append(f"{lacking}, and were passed over.")
    if unplaced:
        load.notices.append(
            f"{file.name}: {len(unplaced)} of {len(features)} features have no geometry, and were "
            f"passed over. The first is feature {unplaced[0]}."
        )
    skipped = unnamed + len(unplaced)
    facts = FileFacts("geojson", None, None, None, None, None, len(features), skipped, digest)
    load.log(file, "reference", name, facts)


def _polygon(geometry: Any, place: str) -> Any:
    import shapely
    from shapely.geometry import shape

    try:
        polygon = shapely.make_valid(shape(geometry))
    except (shapely.errors.ShapelyError, AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"{place}: its geometry can't be read. Export it again.") from None
    if not polygon.area > 0:
        raise InputError(f"{place}: it is not a polygon. Draw its outline, or remove it.")
    west, south, east, north = polygon.bounds
    if west < -180 or east > 180 or south < -90 or north > 90:
        raise InputError(f"{place}: its coordinates are not degrees. Export it in WGS84.")
    return polygon
