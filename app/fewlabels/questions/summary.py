"""Questions that sum up the readings, overall or by group. They rest on the rows' chances alone."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pyarrow as pa

from fewlabels.errors import PoolError
from fewlabels.frame.groups import Groups, find_groups, number_clusters
from fewlabels.learning.learner import FEWEST_LESSONS
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.questions.question import Answer, Item, Question
from fewlabels.questions.readings import Readings
from fewlabels.questions.teacher import ReadingTeacher
from fewlabels.sampling.chances.weights import Weights, study_weights
from fewlabels.solving.equations import Group
from fewlabels.solving.figures import Figures, equivalent_random_rows
from fewlabels.solving.foresight import Foresight, foresee, obstacle
from fewlabels.solving.origins import origin_warnings, reach_warnings
from fewlabels.solving.subject import subject_of
from fewlabels.stats.arrays import Floats, Integers
from fewlabels.tables import ROW_ID

TOO_FEW = "Fewer than two of its rows were drawn at random. Draw a pilot among them."
ALL_EQUAL = "All readings so far are equal, so nothing shows how they vary. Measure more rows."
UNBOUNDED = (
    "Some of its readings are open at one end, such as >200, so there is no bound. Measure those exactly."
)
ONE_CLUSTER = "Its measured rows all share one cluster. Measure rows of others, or ask about the pool."


@dataclass(frozen=True, kw_only=True)
class Summary(Question):
    """A kind of summary is its `Equation`. All else is here."""

    by: str | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        """Those of the dataset that it reads, as `cells`."""
        return ()

    @abstractmethod
    def estimates(self, y: Floats, cells: pa.Table, weights: Floats) -> Floats: ...

    @abstractmethod
    def influence(self, y: Floats, cells: pa.Table, estimates: Floats) -> Floats: ...

    @abstractmethod
    def bounds(self, of_readings: tuple[float, float]) -> tuple[float, float]: ...

    def answer(self, pool: Pool, history: History) -> Answer:
        if not len(history.responses):
            raise PoolError(
                "too_few_measurements", "An answer needs measured rows. Draw a pilot and measure it."
            )
        groups = find_groups(pool.frame, history.dataset(), history.barred_positions, self.by)
        weights = study_weights(pool, history)
        study, labels = _Study(self, pool, history, weights, groups), pool.measure.classes or (None,)
        items, every, pool_rows = [], [], sum(groups.sizes.values())
        for place, (group, size) in enumerate(groups.sizes.items()):
            line = Item(group=group, rows=size, rows_measured=int(np.sum(study.places == place)))
            if isinstance(found := study.of_group(place, size), str):
                items += [replace(line, class_=label, reason=found) for label in labels]
                continue
            for label, one in zip(labels, found, strict=True):
                every.append((one, size))
                shown: dict[str, Any] = dict(
                    zip(("estimate", "std_error", "ci_low", "ci_high"), one, strict=False)
                )
                worth = equivalent_random_rows(every[-1:], pool_rows)
                items.append(replace(line, **shown, class_=label, equivalent_random_rows=worth))
        warnings = *origin_warnings(pool, history, weights), *reach_warnings(history, weights)
        subject = subject_of(pool, history, weights)
        return Answer(tuple(items), subject, warnings, equivalent_random_rows(every, pool_rows))


@dataclass(frozen=True)
class _Study:
    question: Summary
    pool: Pool
    history: History
    weights: Weights
    groups: Groups

    @cached_property
    def places(self) -> Integers:
        return self.groups.of(self.history.measured)

    @cached_property
    def readings(self) -> Readings:
        return Readings.of(self.pool, self.history)

    @cached_property
    def foresight(self) -> Foresight | None:
        if self.question.estimator != "assisted" or obstacle(self.weights, FEWEST_LESSONS):
            return None
        found = foresee(
            ReadingTeacher(self.pool, self.history, self.readings.middles), self.history, self.weights
        )
        return replace(found, others=tuple(part[part.counts != 0] for part in found.others))

    @cached_property
    def cells(self) -> Callable[[Integers], pa.Table]:
        """Of any rows that are measured or guessed at, by position."""
        names = list(dict.fromkeys([*self.question.columns, *filter(None, [self.question.by])]))
        if not names:
            return lambda positions: pa.table({ROW_ID: positions})
        others = [part.positions for part in self.foresight.others] if self.foresight else []
        known = np.unique(np.concatenate([self.weights.positions, *others]))
        table = self.history.dataset().take(known, names)
        return lambda positions: table.take(known.searchsorted(positions))

    def of_group(self, place: int, size: int) -> Sequence[Figures] | str:
        """Or the reason that there are none. With limits, each interval spans both of their ends."""
        inside, of_population = self.places == place, self.question.scope == "population"
        is_census = bool(inside.sum() >= size or self.weights.unreached.left_over)
        weights = np.ones(inside.sum()) if is_census else self.weights.weights[inside]
        if np.sum(weights > 1) < 2 and not (is_census and len(weights) > of_population):
            return TOO_FEW
        lowest, highest = self.readings.lowest[inside], self.readings.highest[inside]
        if not (np.isfinite(lowest).all() and np.isfinite(highest).all()):
            return UNBOUNDED
        clusters = None
        if of_population and (column := self.pool.frame.cluster):
            clusters = number_clusters(self.history.measured[column])[inside]
            if not np.ptp(clusters[weights > 0]):
                return ONE_CLUSTER
        surprises = self.readings.surprises(inside)
        if (of_population or not is_census) and not surprises.all():
            return ALL_EQUAL
        foresight = self.foresight and self.foresight.within(
            lambda rows: self.groups.of(self.cells(rows)) == place
        )
        group = Group(
            self.weights.positions[inside],
            weights,
            self.cells,
            self.readings.bounds,
            surprises,
            clusters,
            foresight,
        )
        figures = partial(
            group.figures, self.question, level=self.question.level, of_population=of_population
        )
        middle = figures(self.readings.middles[inside])
        if (lowest == highest).all():
            return middle
        return [
            one._replace(ci_low=min(low.ci_low, high.ci_low), ci_high=max(low.ci_high, high.ci_high))
            for one, low, high in zip(middle, figures(lowest), figures(highest), strict=True)
        ]
