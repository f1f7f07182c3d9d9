"""Files to Arrow and back: CSV, Excel, Parquet and JSON, as labs really save them."""

from fewlabels.tables.cells import parse_boolean
from fewlabels.tables.chunks import chunk_schema, decode_chunk, encode_chunk
from fewlabels.tables.columns import ROW_ID, Column, ColumnType
from fewlabels.tables.dataset import DatasetFile, read_dataset
from fewlabels.tables.errors import Fault, TableError
from fewlabels.tables.formats.json_records import check_json_depth
from fewlabels.tables.limits import Limits
from fewlabels.tables.measurements import Entry, MeasurementFile, read_measurements
from fewlabels.tables.options import ReadOptions
from fewlabels.tables.values.censored import Censored, parse_censored
from fewlabels.tables.values.ids import spreadsheet_form
from fewlabels.tables.values.numbers import parse_number
from fewlabels.tables.writers.escaping import content_disposition
from fewlabels.tables.writers.sheets import write_csv, write_table
from fewlabels.tables.writers.worksheet import write_worksheet

__all__ = [
    "ROW_ID",
    "Censored",
    "Column",
    "ColumnType",
    "DatasetFile",
    "Entry",
    "Fault",
    "Limits",
    "MeasurementFile",
    "ReadOptions",
    "TableError",
    "check_json_depth",
    "chunk_schema",
    "content_disposition",
    "decode_chunk",
    "encode_chunk",
    "parse_boolean",
    "parse_censored",
    "parse_number",
    "read_dataset",
    "read_measurements",
    "spreadsheet_form",
    "write_csv",
    "write_table",
    "write_worksheet",
]
