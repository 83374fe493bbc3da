"""Reads tables, YAML and JSON as people save them. What could be read two ways is refused."""

from property_indices.reading.documents import Written, read_json, read_yaml
from property_indices.reading.model import (
    Column,
    FileFacts,
    HeaderNotFound,
    Kind,
    NoTable,
    Reading,
    ReadOptions,
    Table,
    Unit,
)
from property_indices.reading.tables import TABLE_SUFFIXES, is_table_file, open_table, read_table

__all__ = [
    "TABLE_SUFFIXES",
    "Column",
    "FileFacts",
    "HeaderNotFound",
    "Kind",
    "NoTable",
    "ReadOptions",
    "Reading",
    "Table",
    "Unit",
    "Written",
    "is_table_file",
    "open_table",
    "read_json",
    "read_table",
    "read_yaml",
]
