"""Blocks kept on disk between passes, so that memory does not grow with the file."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl
import pyarrow as pa


@dataclass
class Spill:
    folder: Path
    blocks: int = 0
    rows: int = 0

    def __iter__(self) -> Iterator[pl.DataFrame]:
        return map(pl.DataFrame, self.tables())

    def append(self, block: pl.DataFrame) -> None:
        self.write(self.blocks, block)
        self.blocks += 1
        self.rows += block.height

    def write(self, number: int, block: pl.DataFrame) -> None:
        table = block.to_arrow()
        with (
            pa.OSFile(str(self.folder / str(number)), "wb") as file,
            pa.ipc.new_stream(file, table.schema) as out,
        ):
            out.write_table(table)

    def tables(self, *, last_time: bool = False) -> Iterator[pa.Table]:
        """The `last_time`, their room on disk is given back as they are read."""
        for path in (self.folder / str(number) for number in range(self.blocks)):
            with pa.OSFile(str(path)) as file:  # not mapped: mapped pages count as resident
                table = pa.ipc.open_stream(file).read_all()
            if last_time:
                path.unlink()
            yield table
