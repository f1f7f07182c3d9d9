"""The rows of the pool that nothing measured stands for, because no random batch could reach them."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fewlabels.chunks.chunk import OpenChunk
from fewlabels.frame.frame import RowSet
from fewlabels.pool.history import History, no_positions
from fewlabels.sampling import rules
from fewlabels.sampling.chances.coverage import Coverage
from fewlabels.sampling.chances.skipping import Skipping
from fewlabels.stats.arrays import Flags, Integers, among_rising

Admission = tuple[rules.Rule, RowSet | None, Skipping | None]


@dataclass(frozen=True)
class Unreached:
    """Counts of rows that are neither measured nor barred, by the cause."""

    # Excluded, or waiting in another batch, whenever a measured random batch was drawn.
    withheld: int = 0
    # Outside the terms of every such batch: too dear, or not in the pool of that time's model.
    unadmitted: int = 0
    # Of a kind that was drawn, and nearly always passed over.
    skipped: int = 0
    appended: int = 0
    # The last few of a pool that has been measured by hand.
    left_over: int = 0

    @property
    def total(self) -> int:
        return self.withheld + self.unadmitted + self.skipped + self.appended + self.left_over


def find_unreached(history: History, coverage: Coverage) -> Unreached:
    stages = coverage.measured_stages
    if not stages:
        return Unreached()
    settled = np.concatenate([history.measured_positions, history.barred_positions])
    known = max(stage.batch.rule["dataset_rows"] for stage in stages)
    appended = coverage.pool.dataset_rows - known - int(np.sum(settled >= known))
    unadmitted = np.setdiff1d(_unadmitted(history, coverage), settled)
    withheld = np.setdiff1d(_withheld(coverage), np.concatenate([settled, unadmitted]))
    outside = (
        np.setdiff1d(_unadmitted(history, coverage, skips=False), settled)
        if coverage.skipping
        else unadmitted
    )
    return Unreached(len(withheld), len(outside), len(unadmitted) - len(outside), appended)


def unreached_among(history: History, coverage: Coverage, positions: Integers) -> Flags:
    """Which of some rows, neither measured nor barred, `find_unreached` counts."""
    known = max(stage.batch.rule["dataset_rows"] for stage in coverage.measured_stages)
    missed = np.concatenate([_unadmitted(history, coverage), _withheld(coverage)])
    return (positions >= known) | np.isin(positions, missed)


def _withheld(coverage: Coverage) -> Integers:
    stages = coverage.measured_stages
    rows = np.unique(
        np.concatenate([part for s in stages for part in (s.batch.set_aside, s.diverted, s.stranded)])
    )
    reached = np.zeros(len(rows), dtype=bool)
    for stage in stages:
        reached |= (rows < stage.batch.rule["dataset_rows"]) & ~among_rising(rows, stage.batch.set_aside)
        # Earlier batches stand for only a part of these, in the belief that this one would do the rest.
        reached &= ~among_rising(rows, stage.diverted) & ~among_rising(rows, stage.stranded)
    return rows[~reached]


def _unadmitted(history: History, coverage: Coverage, *, skips: bool = True) -> Integers:
    """Takes a pass over the dataset, unless the latest batches had no terms of their own."""
    pool = history.rows_in(coverage.pool)
    admissions: list[Admission] = [
        (
            {"dataset_rows": stage.batch.rule["dataset_rows"], **rules.terms_of_admission(stage.batch.rule)},
            stage.drawn_from,
            stage.skipping if skips else None,
        )
        for stage in coverage.measured_stages
    ]
    known = max(rule["dataset_rows"] for rule, _, _ in admissions)
    if history.source is None or ({"dataset_rows": known}, None, None) in admissions:
        return no_positions()
    distinct = {
        json.dumps([rule, then and then.key, repr(skipping)], sort_keys=True): (rule, then, skipping)
        for rule, then, skipping in admissions
    }
    digest = hashlib.sha256("".join(sorted(distinct)).encode()).hexdigest()[:16]
    source = history.source()
    search = partial(_unadmitted_in_chunk, pool, list(distinct.values()), known)
    found = source.derived(
        f"{pool.key}-unadmitted-{digest}", lambda: {"positions": np.concatenate(list(source.scan(search)))}
    )
    return found["positions"]


def _unadmitted_in_chunk(
    pool: RowSet, admissions: Sequence[Admission], known: int, chunk: OpenChunk
) -> Integers:
    positions = chunk.start + np.arange(chunk.rows)
    left = pool.in_chunk(chunk) & (positions < known)
    for rule, then, skipping in admissions:
        admitted = rules.admits(rule, chunk.select(rules.admitted_by(rule)), positions) & (
            then is None or then.in_chunk(chunk)
        )
        left &= ~(
            admitted & (skipping is None or skipping.chances(chunk.select(skipping.features.columns)) > 0)
        )
    return positions[left]
