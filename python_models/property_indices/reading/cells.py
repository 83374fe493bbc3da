"""A table's cells in batches, whatever its format."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.reading import headers
from property_indices.reading.csv_rows import TextTable
from property_indices.reading.first_rows import FIRST_ROWS
from property_indices.reading.model import Column, ReadOptions, Table
from property_indices.reading.only_rows import is_named, tested_columns
from property_indices.reading.parquet import parquet_cells, stored_as_numbers
from property_indices.reading.picked import Picked, in_batches
from property_indices.reading.tidying import Tidier
from property_indices.reading.units_row import is_units_row
from property_indices.reading.workbook import Workbook


class TableCells:
    """Each call of `batches` goes through the file again. `folder` is for temporary files."""

    def __init__(
        self,
        table: Table,
        columns: Sequence[Column],
        options: ReadOptions,
        folder: Path,
        is_cut_short: bool,
    ) -> None:
        self._columns, self._options = columns, options
        self._is_cut_short = is_cut_short
        self._tested = tested_columns(table.header, table.name, options)
        self._given = dict(table.partitions)
        self._stored = [one for one in (*columns, *self._tested) if one.header not in self._given]
        table = replace(table, header=table.header[: len(table.header) - len(self._given)])
        headers.positions(table.header, self._stored, table.name)
        self._table = table
        self._text = self._workbook = None
        self.encoding: str | None = None
        self.numeric: set[str] = set()
        if table.format == "csv":
            self._text = TextTable.of(table, options, 1 if is_cut_short else None)
            self.encoding = self._text.encoding
        elif table.format == "parquet":
            self.numeric = stored_as_numbers(table)
        elif not is_cut_short:
            self._workbook = Workbook(table, options, folder)

    def batches(self) -> Generator[Picked, None, None]:
        sheets: set[str | None] = set()
        with closing(self._parts()) as parts:
            for part in in_batches(map(self._completed, self._start(parts))):
                batch = self._without_faulty_values(self._only_wanted(part))
                if batch and batch.sheet not in sheets:
                    sheets.add(batch.sheet)
                    batch = self._without_units(batch)
                yield batch

    def _parts(self) -> Generator[Picked, None, None]:
        table, columns, options = self._table, self._stored, self._options
        if self._text:
            with closing(self._text.rows()) as rows:
                yield from Tidier(table, columns, options, table.header).tidy(rows)
        elif self._workbook:
            yield from self._workbook.cells(columns)
        elif table.format == "parquet":
            yield from parquet_cells(table, columns, options)

    def _start(self, parts: Iterator[Picked]) -> Iterator[Picked]:
        if not self._is_cut_short:
            yield from parts
        elif first := next(filter(len, parts), None):
            yield first.split(FIRST_ROWS)[0]

    def _completed(self, part: Picked) -> Picked:
        """With the columns that folders' names give, and blanks for those that a sheet lacks."""
        added = {
            column.name: pa.repeat(
                pa.scalar(self._given.get(column.header), pa.string()), len(part)
            )
            for column in (*self._columns, *self._tested)
            if column.name not in part.cells
        }
        return replace(part, cells={**part.cells, **added})

    def _only_wanted(self, batch: Picked) -> Picked:
        for column, (_, values) in zip(self._tested, self._options.only_rows, strict=True):
            batch = batch.where(is_named(batch.cells[column.name], values))
        return batch

    def _without_faulty_values(self, batch: Picked) -> Picked:
        if not batch.faults:
            return batch
        is_sound = pa.array(~np.isin(batch.lines, [*batch.faults]))
        cells = {name: pc.if_else(is_sound, texts, None) for name, texts in batch.cells.items()}
        return replace(batch, cells=cells)

    def _without_units(self, batch: Picked) -> Picked:
        first = {column: batch.cells[column.name][0].as_py() or "" for column in self._columns}
        if is_units_row(first, f"{self._table.name}, line {batch.lines[0]}"):
            return batch.where(batch.lines != batch.lines[0])
        return batch
