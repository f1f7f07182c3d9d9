"""How a study's batches have covered its pool: who supplied each row, and each row's chance."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa

from fewlabels.chunks.source import Source
from fewlabels.frame.frame import RowSet
from fewlabels.pool.history import History, PastBatch
from fewlabels.pool.pool import Pool
from fewlabels.sampling import rules
from fewlabels.sampling.chances.skipping import Skipping, find_skipping, items_reached
from fewlabels.sampling.method import Method
from fewlabels.sampling.methods import method_of
from fewlabels.stats.arrays import Flags, Floats, Integers, among_rising
from fewlabels.tables import ROW_ID

BY_HAND = -1
# While fewer than this share of a batch is held up, no chance moves by more, and the hold is ignored.
SLIGHT_HOLD = 0.05
# A row that a batch was this sure to take was, in effect, chosen.
NEARLY_SURE = 0.5


@dataclass(frozen=True)
class Stage:
    """One random batch, as it turned out."""

    batch: PastBatch
    # Of its items that could be measured, the share that was.
    share: float
    # For earlier stages, by index: the share of their unmeasured items that this batch could not take.
    holds: dict[int, float]
    # Rising: rows kept from it by a choice (`design`, or by hand) that has come to nothing or came undone.
    diverted: Integers
    # Rising: rows kept from it by a random batch that was nearly sure to take them, and was never measured.
    stranded: Integers
    # The rows that it was drawn from, if they may not be all that are now asked about.
    drawn_from: RowSet | None
    # If it has gaps that the columns foretell: the model, and its mean chance over this batch's items.
    skipping: Skipping | None = None
    mean_taken: float = 1.0

    @property
    def columns(self) -> list[str]:
        """Those that its chances go by."""
        skipped_by = self.skipping.features.columns if self.skipping else []
        return [
            *rules.columns_of(self.batch.rule),
            *skipped_by,
            *(self.drawn_from.used_columns if self.drawn_from else ()),
        ]

    def shares(self, table: pa.Table) -> Floats | float:
        """Each row's chance of being measured, once this batch has drawn it."""
        if self.skipping is None:
            return self.share
        return np.minimum(1, self.skipping.chances(table) * self.share / self.mean_taken)

    def chances(self, table: pa.Table, positions: Integers) -> Floats:
        """For rows of today's pool, had no batch or person taken them first."""
        batch = self.batch
        reached = ~among_rising(positions, batch.set_aside)
        if self.drawn_from:
            reached &= self.drawn_from.faults_in(table)[0]
        return reached * rules.inclusion(batch.rule, table, positions)


@dataclass(frozen=True)
class Coverage:
    pool: Pool
    stages: tuple[Stage, ...]
    # For each measured row: the index in the history of the batch that supplied it, or BY_HAND.
    owners: Integers
    # For each measured row: False if it was chosen by `design` or by hand.
    random: Flags

    @cached_property
    def measured_stages(self) -> tuple[Stage, ...]:
        return tuple(stage for stage in self.stages if stage.share > 0)

    @property
    def skipping(self) -> Skipping | None:
        return next((stage.skipping for stage in self.stages if stage.skipping), None)

    def has_late_choices(self, positions: Integers) -> bool:
        """Whether measured rows were chosen after a random batch, whose own rows stand for them too."""
        if not self.measured_stages:
            return False
        first, chosen = self.measured_stages[0].batch, positions[~self.random]
        return bool(np.any(~among_rising(chosen, first.withheld) & (chosen < first.rule["dataset_rows"])))

    def inclusion(self, table: pa.Table, positions: Integers) -> Floats:
        """q for any rows of the pool, such that weights 1/q count every row once on average.

        With nothing held or diverted, q = 1 − Π(1 − share · q_k). Rows drawn before a diversion were weighted
        as if the later batches could have reached them, so a diverted row makes up what is missing.
        """
        usual, actual, before = self._chances(table, positions, [stage.diverted for stage in self.stages])
        made_up = np.ones(len(positions))
        np.divide(actual - before, usual - before, out=made_up, where=usual > before)
        return np.minimum(1, usual * made_up)

    def inclusion_at(self, source: Source, positions: Integers) -> Floats:
        """The same, reading only the columns that the batches went by."""
        names = [ROW_ID, *(name for stage in self.stages for name in stage.columns)]
        return self.inclusion(source.take(positions, list(dict.fromkeys(names))), positions)

    def chosen_weights(self, table: pa.Table, positions: Integers) -> Floats:
        """For rows chosen by `design` or by hand: the part of each that no random row stands for.

        Had an earlier batch drawn such a row, it would have the weight 1/q, so those batches' rows already
        count before/q of it. With no random batch after the choice, that is all of it.
        """
        usual, _, before = self._chances(table, positions, [stage.batch.withheld for stage in self.stages])
        before = np.where(np.isnan(before), usual, before)
        left = usual * (1 - before)
        return np.divide(usual - before, left, out=np.ones(len(positions)), where=left > 0)

    def _chances(self, table: pa.Table, positions: Integers, kept: list[Integers]) -> tuple[Floats, ...]:
        """Of being measured: as usual, if `kept` from each stage, and before it is first kept."""
        holding = {index for stage in self.stages for index in stage.holds}
        usual, actual = _Fates(len(positions)), _Fates(len(positions))
        before = np.full(len(positions), np.nan)
        for index, stage in enumerate(self.stages):
            if stage.share == 0 and index not in holding:
                continue
            chances, shares = stage.chances(table, positions), stage.shares(table)
            is_kept = among_rising(positions, kept[index])
            before = np.where(is_kept & np.isnan(before), usual.measured, before)
            usual.advance(index, stage, chances, shares, index in holding)
            actual.advance(index, stage, chances * ~is_kept, shares, index in holding)
        return usual.measured, actual.measured, before


class _Fates:
    """Rows' chances of being measured, and of being stuck in each batch, as the batches go by."""

    def __init__(self, rows: int) -> None:
        self.measured = np.zeros(rows)
        self._stuck: dict[int, Floats] = {}

    def advance(
        self, index: int, stage: Stage, chances: Floats, shares: Floats | float, is_held_later: bool
    ) -> None:
        free = 1 - self.measured - sum(held * self._stuck[earlier] for earlier, held in stage.holds.items())
        drawn = np.maximum(free, 0) * chances
        self.measured = self.measured + shares * drawn
        if is_held_later:
            self._stuck[index] = (1 - shares) * drawn


def find_coverage(pool: Pool, history: History, done: Integers) -> Coverage:
    """`done` are the positions to count as measured.

    Items are handed out in random order, so a part-measured or cancelled batch is taken as a smaller
    random batch. A row belongs to the last batch that found it free, since the earlier ones did not get it.
    """
    batches = history.batches
    touched = np.unique(
        np.concatenate([done, *(part for b in batches for part in (b.positions, b.withheld))])
    )
    is_done, counts = np.isin(touched, done), ~np.isin(touched, history.barred_positions)
    # The last entry answers for BY_HAND.
    is_random = np.array([*(method_of_batch(batch).random for batch in batches), False])
    issued = [_issued(batch) for batch in batches]
    places = [touched.searchsorted(batch.positions[new]) for batch, new in zip(batches, issued, strict=True)]
    owners = np.full(len(touched), BY_HAND)
    for number, at in enumerate(places):
        owners[at] = number
    supplied = np.bincount(owners[is_done & (owners != BY_HAND)], minlength=len(batches))
    asked = np.array([counts[at].sum() for at in places], dtype=np.int64)

    stages: list[Stage] = []
    stage_of: dict[int, int] = {}
    latest, was_sure = np.full(len(touched), BY_HAND), np.zeros(len(touched), dtype=bool)
    for number, (batch, at) in enumerate(zip(batches, places, strict=True)):
        if is_random[number]:
            kept = touched.searchsorted(_kept_from(batch))
            # Rows that stayed with whoever had them are accounted for there.
            kept = kept[counts[kept] & ~(is_done[kept] & (owners[kept] == latest[kept]))]
            held = kept[is_random[latest[kept]]]
            holds = {
                stage_of[earlier]: min(1.0, rows / (asked[earlier] - supplied[earlier]))
                for earlier, rows in zip(*np.unique(latest[held], return_counts=True), strict=True)
                if rows >= SLIGHT_HOLD * asked[earlier]
            }
            diverted = touched[kept[~is_random[latest[kept]]]]
            stranded = touched[held[was_sure[held] & (supplied[latest[held]] == 0)]]
            stage_of[number] = len(stages)
            stages.append(
                Stage(
                    batch,
                    float(supplied[number] / max(asked[number], 1)),
                    holds,
                    diverted,
                    stranded,
                    _drawn_from(batch, pool, history),
                )
            )
        latest[at] = number
        was_sure[at] = batch.probabilities[issued[number]] * batch.draws.sum() > NEARLY_SURE
    of_done = owners[touched.searchsorted(done)]
    return Coverage(pool, _with_skipping(pool, history, stages, done), of_done, is_random[of_done])


def _with_skipping(pool: Pool, history: History, stages: list[Stage], done: Integers) -> tuple[Stage, ...]:
    barred = history.barred_positions
    reached = {
        at: items_reached(one.batch, done, barred) for at, one in enumerate(stages) if 0 < one.share < 1
    }
    with_gaps = {at: items for at, items in reached.items() if not items[1].all()}
    if (skipping := find_skipping(pool, history, list(with_gaps.values()))) and history.drawn_rows:
        for at in with_gaps:
            drawn = history.drawn_rows(np.setdiff1d(stages[at].batch.positions, barred))
            stages[at] = replace(
                stages[at], skipping=skipping, mean_taken=skipping.chances(drawn).mean() or 1.0
            )
    return tuple(stages)


def method_of_batch(batch: PastBatch) -> Method:
    return method_of(batch.kind, batch.method)


def _drawn_from(batch: PastBatch, pool: Pool, history: History) -> RowSet | None:
    if (then := batch.pool) is None:
        return None
    holds_all = then.frame.key == pool.frame.key
    rows: RowSet = then.frame
    if not batch.rule.get("of_frame"):
        holds_all, rows = holds_all and then.model == pool.model and not history.is_whole, then
    return rows if rows.left_out and not holds_all else None


def _issued(batch: PastBatch) -> Flags:
    """Which items it put in the queue: a draw with replacement also takes rows that are in hand."""
    return ~among_rising(batch.positions, batch.withheld)


def _kept_from(batch: PastBatch) -> Integers:
    """Rows that it could not take for what had happened to them in the study."""
    if method_of_batch(batch).with_replacement:
        return batch.withheld[:0]
    return batch.withheld[~among_rising(batch.withheld, batch.set_aside)]
