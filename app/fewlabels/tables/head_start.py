"""Making a large file's chunks while it is still being read, by the types that its first rows point to.

That spares the spill, and keeps the disk busy. If later rows point to other types, the chunks are withdrawn
and the file is read again, so the result never depends on the guess.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Protocol

import polars as pl
import pyarrow as pa

from fewlabels.tables.blocks import LINE, Reading
from fewlabels.tables.chunks import ChunkCutter
from fewlabels.tables.conversion import Conversion
from fewlabels.tables.errors import TableError
from fewlabels.tables.layout.likely_ids import id_candidates
from fewlabels.tables.spill import Spill
from fewlabels.tables.values.survey import Survey

# The guess is made once this many have been seen.
FEWEST_CELLS = 500_000


class ChunkSink(Protocol):
    """Neither method may raise: the file would be blamed. A chunk's ids may be packed."""

    def put(self, chunk: pa.Table) -> None: ...

    def clear(self) -> None: ...


class WrongGuess(Exception):
    pass


class HeadStart:
    def __init__(
        self,
        sink: ChunkSink | None,
        plan: Callable[[Mapping[int, Survey], Reading], Conversion],
        reading: Reading,
        first_number: int,
    ) -> None:
        # Set while the sink is being given chunks.
        self.conversion: Conversion | None = None
        self._sink, self._reading, self._first_number = sink, reading, first_number
        # Notices are left to the final plan.
        self._plan = lambda surveys: plan(surveys, replace(reading, notices=[]))
        self._cells = 0

    def take(self, block: pl.DataFrame, surveys: Mapping[int, Survey], spill: Spill) -> pl.DataFrame | None:
        """Gives what must still be spilled of a block that has been surveyed, if anything."""
        self._cells += block.height * block.width
        if self._sink and not self.conversion and self._cells >= FEWEST_CELLS:
            self._begin(self._sink, surveys, spill)
        if not (self._sink and self.conversion):
            return block
        # At each doubling, so that little is lost to a wrong guess.
        if spill.blocks.bit_count() == 1 and (guess := self._guess(surveys)):
            self._compare(guess)
        block = pl.DataFrame(block.to_dict() | self.conversion.convert(block))
        self._hand_on(self._sink, self.conversion, block.to_arrow())
        return block.select(LINE, *self._still_needed) if self._still_needed else None

    def finish(self, surveys: Mapping[int, Survey]) -> None:
        if self._sink and self.conversion:
            self._compare(self._plan(surveys))
            self._sink.put(self._cutter.rest())

    def give_up(self) -> None:
        if self._sink and self.conversion:
            self._sink.clear()
        self._sink = self.conversion = None

    def _begin(self, sink: ChunkSink, surveys: Mapping[int, Survey], spill: Spill) -> None:
        guess = self._guess(surveys)
        if guess is None or guess.censored.rules:
            return self.give_up()
        candidates = [] if guess.id_key else [str(at) for at in id_candidates(guess.plans)]
        if candidates and self._reading.options.guess_id:
            return self.give_up()
        self.conversion = guess
        self._still_needed = [guess.id_key] if guess.id_key else candidates
        self._cutter = ChunkCutter(
            guess.columns(guess.missing), guess.id_key, self._first_number, packs_ids=True
        )
        guess.convert_spilled(spill)
        for number in range(spill.blocks):
            self._hand_on(sink, guess, spill.columns(number))
        return None

    def _guess(self, surveys: Mapping[int, Survey]) -> Conversion | None:
        """None where there is a doubt, which later rows may settle."""
        try:
            return self._plan(surveys)
        except TableError:
            return None

    def _compare(self, guess: Conversion) -> None:
        if self.conversion and guess.plans != self.conversion.plans:
            raise WrongGuess

    def _hand_on(self, sink: ChunkSink, conversion: Conversion, block: Mapping[str, pa.ChunkedArray]) -> None:
        if conversion.converter.faults:
            raise WrongGuess
        for chunk in self._cutter.add(block):
            sink.put(chunk)
