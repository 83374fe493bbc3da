"""Sizes past which a file is refused. docs/reference/reading-files.md lists them."""

MB = 1 << 20

LINE_LENGTH = 1 * MB
COLUMNS = 2_000
ROWS_ABOVE_HEADER = 200

GZIP_BYTES = 32_768 * MB
# Tables shrink 5 to 30 times. The ratio refuses a runaway file long before its full size would.
PACKING_RATIO = 200
BYTES_AT_ANY_RATIO = 64 * MB

ZIP_MEMBERS = 10_000
ZIP_NESTING = 3

WORKBOOK_BYTES = 1_024 * MB
SHEET_CELLS = 50_000_000
WORKBOOK_MEMORY = 3_072 * MB
WORKBOOK_SECONDS = 300

YAML_BYTES = 1 * MB
YAML_VALUES = 200_000
YAML_TEXT = 8 * MB
JSON_BYTES = 128 * MB
NESTING = 50
