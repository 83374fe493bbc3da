"""Write tables and outlines so that the same content always gives the same bytes."""

import csv
import gzip
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO

Row = dict[str, object]
Point = tuple[float, float]  # latitude, longitude


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """Write a CSV file, gzipped if its name says so. A column that a row lacks is blank."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        binary: IO[bytes] | gzip.GzipFile = stack.enter_context(path.open("wb"))
        if path.suffix == ".gz":
            binary = stack.enter_context(gzip.GzipFile("", "wb", fileobj=binary, mtime=0))
        text = stack.enter_context(io.TextIOWrapper(binary, encoding="utf-8", newline=""))
        writer = csv.DictWriter(text, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")


def write_boxes(
    path: Path, boxes: Iterable[tuple[Mapping[str, str], Point]], half_side: float
) -> None:
    """Write GeoJSON squares, each given by its properties and its middle."""
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    features = []
    for properties, (latitude, longitude) in boxes:
        ring = [
            [round(longitude + east * half_side, 4), round(latitude + north * half_side, 4)]
            for east, north in corners
        ]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append(
            json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})
        )
    opening = '{"type": "FeatureCollection", "name": "synthetic", "features": [\n'
    write_text(path, opening + ",\n".join(features) + "\n]}\n")
