"""Blocks kept on disk between passes, so that memory does not grow with the file."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl
import pyarrow as pa

from fewlabels.tables.blocks import LINE


@dataclass
class Spill:
    """Each block is two files: the numbers, which are final, and the text, which is converted in place."""

    folder: Path
    blocks: int = 0

    def append(self, block: pl.DataFrame) -> None:
        self._write(f"{self.blocks}.numbers", block.select(pl.col(pl.Float64)))
        self.replace_text(self.blocks, block.select(pl.col(pl.String), LINE))
        self.blocks += 1

    def replace_text(self, number: int, text: pl.DataFrame) -> None:
        self._write(f"{number}.text", text)

    def text(self, number: int) -> pl.DataFrame:
        return pl.DataFrame(self._read(f"{number}.text"))

    def columns(self, number: int) -> dict[str, pa.ChunkedArray]:
        tables = (self._read(f"{number}.{part}") for part in ("numbers", "text"))
        return {name: table[name] for table in tables for name in table.column_names}

    def each(self, *, last_time: bool) -> Iterator[dict[str, pa.ChunkedArray]]:
        """The `last_time`, their room on disk is given back as they are read."""
        for number in range(self.blocks):
            yield self.columns(number)
            for part in ("numbers", "text") if last_time else ():
                (self.folder / f"{number}.{part}").unlink()

    def _write(self, name: str, frame: pl.DataFrame) -> None:
        table = frame.to_arrow()
        with (
            pa.OSFile(str(self.folder / name), "wb") as file,
            pa.ipc.new_stream(file, table.schema) as writer,
        ):
            writer.write_table(table)

    def _read(self, name: str) -> pa.Table:
        with pa.OSFile(str(self.folder / name)) as file:  # not mapped: mapped pages count as resident
            return pa.ipc.open_stream(file).read_all()
