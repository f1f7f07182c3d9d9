"""What a file of measurements shows of where it came from: a worksheet's stamp, and covariates."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from fewlabels.tables.blocks import LINE
from fewlabels.tables.cells import as_text
from fewlabels.tables.columns import name_key
from fewlabels.tables.writers.escaping import unescape
from fewlabels.tables.writers.worksheet import STAMP_NAME, Stamp, covariate_header

# In a stamp, in the place of a batch's id.
FOR_SECOND_READINGS = "second"
EXPORT_ENDING = ("readings", "weight", "batch_id")
_STAMP = re.compile(r"(ds_[0-9a-f]{16})/(st_[0-9a-f]{16})/(ba_[0-9a-f]{16}|second)")
# In xlsx, and in the same workbook saved as ods.
_PROPERTIES = ("docProps/custom.xml", "meta.xml")
_PROPERTY_BYTES = 2**20
# A wrong file shows in its first lines, and a million of them need not be held twice.
_COMPARED_CELLS = 50_000


@dataclass
class Provenance:
    """Filled block by block. `shown` gives the position of each of the dataset's columns in the file."""

    shown: dict[str, int] = field(default_factory=dict)
    stamp_at: int | None = None
    # Only an export has this column.
    batch_at: int | None = None
    stamps: set[Stamp] = field(default_factory=set)
    exported_batches: set[str] = field(default_factory=set)
    # By line, for the first lines: each covariate as it is written.
    covariates: dict[int, dict[str, str]] = field(default_factory=dict)

    @classmethod
    def among(cls, names: Sequence[str], used: Sequence[int], covariates: Sequence[str]) -> "Provenance":
        free = {name: at for at, name in enumerate(names) if at not in used and names.count(name) == 1}
        keys = {name_key(name): at for name, at in free.items()}
        is_export = all(name_key(name) in keys for name in EXPORT_ENDING)
        spelled = {name_key(name): at for name, at in free.items() if name not in covariates}
        shown = {}
        for name in covariates:
            places = (keys.get(name_key(covariate_header(name))), free.get(name), spelled.get(name_key(name)))
            if found := [at for at in places if at is not None]:
                shown[name] = found[0]
        return cls(shown, keys.get(STAMP_NAME), keys[name_key("batch_id")] if is_export else None)

    @property
    def is_export(self) -> bool:
        return self.batch_at is not None

    @property
    def is_for_second_readings(self) -> bool:
        return {stamp.batch_id for stamp in self.stamps} == {FOR_SECOND_READINGS}

    def add(self, block: pl.DataFrame) -> None:
        if self.stamp_at is not None:
            self._add_stamps(" ".join(block[str(self.stamp_at)].drop_nulls().unique()))
        if self.batch_at is not None:
            self.exported_batches.update(block[str(self.batch_at)].drop_nulls().unique())
        if self.shown and (room := _COMPARED_CELLS // len(self.shown) - len(self.covariates)) > 0:
            head = block.head(room)
            columns = [as_text(head[str(at)]) for at in self.shown.values()]
            for line, *cells in zip(head[LINE], *columns, strict=True):
                named = zip(self.shown, cells, strict=True)
                self.covariates[line] = {name: unescape(cell) for name, cell in named if cell}

    def add_properties(self, path: Path) -> None:
        """Of a file that has been read whole, so that its size is known to be within the limits."""
        with path.open("rb") as file:
            is_gzipped = file.read(2) == b"\x1f\x8b"
        try:
            with gzip.open(path) if is_gzipped else path.open("rb") as file:
                if file.read(2) != b"PK":
                    return
                with zipfile.ZipFile(file) as workbook:
                    for name in set(_PROPERTIES) & set(workbook.namelist()):
                        with workbook.open(name) as part:
                            self._add_stamps(part.read(_PROPERTY_BYTES).decode(errors="replace"))
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
            return  # The results are whole, and can be taken without a stamp.

    def _add_stamps(self, text: str) -> None:
        self.stamps.update(Stamp(*ids) for ids in _STAMP.findall(text))
