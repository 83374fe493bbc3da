"""The tables of one build or release."""

import os
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from property_indices.common.choices import choose
from property_indices.common.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go
    import pyarrow as pa

_VALUES = "index_values.parquet"
# Too large for `current/`, or about valuers.
_IN_WAREHOUSE = ("observation_audit", "panel_returns", "panel_valuers", "records")
_LATEST = (
    *("period", "index_value", "ci_low", "ci_high", "change_year_pct"),
    *("observations", "status", "quality", "is_provisional"),
)


def load(path: str | os.PathLike[str] = "output") -> "Results":
    """The results in an output folder or a release."""
    return Results(Path(path).expanduser())


class Results:
    """The tables of one build, as they were when it was loaded."""

    def __init__(self, path: Path) -> None:
        is_output = (path / "current" / _VALUES).is_file()
        self.folder: Path = (path / "current" if is_output else path).absolute()
        """The folder of the tables and the report."""
        self._release = None
        if (self.folder / "manifest.json").is_file():
            from property_indices.releases.folder import Release

            self._release = Release.open(self.folder)
            self._files = {name: b"" for name in self._release.manifest.files if "/" not in name}
        elif (self.folder / _VALUES).is_file():
            # The next build replaces the folder, and must not change these results.
            self._stamp = self._stamp_now()
            self._files = {file.name: file.read_bytes() for file in self.folder.glob("*.parquet")}
            if self._stamp != self._stamp_now():
                raise InputError(f"{self.folder}: a build has just replaced it. Load it again.")
        else:
            raise InputError(
                f"{path} holds no results. Name the output folder of a build, or a release such as "
                "output/releases/2024-12-31."
            )
        self.is_synthetic: bool = (self.folder / "SYNTHETIC.txt").exists()

    @property
    def values(self) -> "pd.DataFrame":
        """`index_values`: one row per index, segment and period."""
        return self.table("index_values")

    @property
    def latest(self) -> "pd.DataFrame":
        """The last value of each index's headline."""
        values = self.values
        valued = values[(values["segment"] == "all") & values["index_value"].notna()]
        rows = valued.groupby("index_id").tail(1).set_index("index_id")
        return rows[[name for name in _LATEST if name in rows]]

    @property
    def warnings(self) -> list[str]:
        """What the gates warned of, but for what is acknowledged."""
        rows = self.arrow("warnings").to_pylist() if "warnings" in self.tables else []
        return [row["message"] for row in rows if not row.get("is_acknowledged")]

    @property
    def report(self) -> Path:
        return self.folder / "report.html"

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes."""
        names = [name.removesuffix(".parquet") for name in self._files if name.endswith(".parquet")]
        return sorted([*names, *(_IN_WAREHOUSE if self._warehouse else ())])

    def table(self, name: str) -> "pd.DataFrame":
        """A table by its name, such as `audit_summary`. Each call gives a new data frame."""
        frame: pd.DataFrame = self.arrow(name).to_pandas(
            date_as_object=False, maps_as_pydicts="strict"
        )
        return frame

    def arrow(self, name: str) -> "pa.Table":
        """The same, as an Arrow table."""
        import pyarrow as pa
        import pyarrow.parquet as pq

        name = choose(name, self.tables, f"{self.folder} has no table", most_listed=100)
        if self._release:
            return self._release.table(name)
        if name in _IN_WAREHOUSE:
            return self._from_warehouse(name)
        return pq.ParquetFile(pa.BufferReader(self._files[f"{name}.parquet"])).read()

    def plot(
        self,
        index_id: str | None = None,
        segments: str | Sequence[str] = "all",
        kind: str = "line",
        period: str | None = None,
    ) -> "go.Figure":
        """A chart of an index's headline, or of some segments, with their 95% intervals.

        With `kind="map"`, it maps the index's zones in `period`: by default the last complete one.
        """
        from property_indices.api.plots import series_figure, zones_figure

        series = self.table("index_series")
        if index_id is None and series["index_id"].nunique() > 1:
            raise InputError(f"Name an index: {', '.join(series['index_id'].unique())}.")
        index_id = choose(
            index_id or series["index_id"].iloc[0], series["index_id"], "There is no index"
        )
        series = series[series["index_id"] == index_id].set_index("segment")
        chosen = [
            choose(segment, series.index, f"{index_id} has no segment")
            for segment in ([segments] if isinstance(segments, str) else segments)
        ]
        values = self.values
        values = values[values["index_id"] == index_id]
        if choose(kind, ("line", "map"), "There is no kind of plot") == "line":
            return series_figure(series, values, chosen)
        if not ("is_zone" in series and series["is_zone"].any()):
            raise InputError(f"{index_id} has no zones to map. Give it the key local.")
        return zones_figure(series, values, self.table("index_places"), period)

    def __repr__(self) -> str:
        table = self.latest.to_string(float_format="{:.1f}".format, na_rep="")
        return "\n".join([self._caption, table, *(f"Warning: {text}" for text in self.warnings)])

    def _repr_html_(self) -> str:
        table = self.latest.to_html(float_format="{:.1f}".format, na_rep="", border=0)
        warnings = "".join(f"<li>Warning: {escape(text)}</li>" for text in self.warnings)
        return f"<p>{self._caption}</p>{table}" + (f"<ul>{warnings}</ul>" if warnings else "")

    @property
    def _caption(self) -> str:
        of_release = f" in the release of {self._release.as_of}" if self._release else ""
        return f"Latest values{of_release}{' (synthetic data)' if self.is_synthetic else ''}:"

    def _stamp_now(self) -> tuple[int, int] | None:
        path = self.folder / _VALUES
        return (path.stat().st_ino, path.stat().st_mtime_ns) if path.exists() else None

    @property
    def _warehouse(self) -> Path | None:
        path = self.folder.with_name("indices.duckdb")
        return path.resolve() if self.folder.name == "current" and path.is_file() else None

    def _from_warehouse(self, name: str) -> Any:
        from tempfile import TemporaryDirectory

        import duckdb

        from property_indices.publishing.warehouse import STARTED

        started = self.folder.parent / STARTED
        has_restarted = started.exists() and started.stat().st_mtime_ns > (self._stamp or (0, 0))[1]
        if has_restarted or self._stamp != self._stamp_now():
            raise InputError(
                f"{name} is kept only in {self._warehouse}, which a later build has changed. "
                "Load that build's results, or build again."
            )
        try:
            with (
                TemporaryDirectory() as spill,
                duckdb.connect(str(self._warehouse), True, {"temp_directory": spill}) as warehouse,
            ):
                return warehouse.table(name).to_arrow_table()
        except duckdb.Error as error:
            raise InputError(f"{self._warehouse} can't be read: {error}") from None
