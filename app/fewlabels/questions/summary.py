"""Questions that sum up the readings, overall or by group. They rest on the rows' chances alone."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from fewlabels.frame.faults import read_numbers
from fewlabels.frame.groups import number_clusters, shown
from fewlabels.learning.folds import folds_of
from fewlabels.learning.outlook import FEWEST_FOR_SHAPE, Outlook
from fewlabels.pool.history import History, no_positions
from fewlabels.pool.pool import Pool
from fewlabels.questions.known_rows import KnownRows
from fewlabels.questions.question import Answer, Item, Needs, Question
from fewlabels.questions.readings import Readings
from fewlabels.questions.setting import Setting, invalid
from fewlabels.sampling.chances.weights import Weights, study_weights
from fewlabels.solving.blend import FEWEST_TO_JUDGE
from fewlabels.solving.equations import Foresight, Group, Solution, as_rows
from fewlabels.solving.figures import Figures, equivalent_random_rows
from fewlabels.solving.origins import origin_warnings, reach_warnings
from fewlabels.solving.subject import subject_of
from fewlabels.solving.tally import lost_rows, obstacle, stood_for, tallies
from fewlabels.stats.arrays import Flags, Floats, Integers

NO_ROWS = "No row is measured yet. Draw a batch and measure it."
TOO_FEW = "Fewer than two of its rows were drawn at random. Draw a batch among them."
ALL_EQUAL = "All readings so far are equal, so nothing shows how they vary. Measure more rows."
UNBOUNDED = (
    "Some of its readings are open at one end, such as >200, so there is no bound. Measure those exactly."
)
ONE_CLUSTER = "Its measured rows all share one cluster. Measure rows of others, or ask about the pool."
MEASURE_NOUNS = {"number": "a number", "count": "a count", "yes_no": "a yes or no", "class": "a class"}


@dataclass(frozen=True, kw_only=True)
class Summary(Question):
    """A kind of summary gives `title` and `solve`, and whichever of the rest differ from these."""

    # The measures that it can be asked of.
    measures: ClassVar[tuple[str, ...]] = tuple(MEASURE_NOUNS)
    # As in `Equation`.
    points: ClassVar[int | None] = None
    adds_up: ClassVar[bool] = True
    # Why an estimate is missing.
    unknown: ClassVar[str] = "The measured rows do not give it yet. Measure more rows."

    @abstractmethod
    def solve(self, y: Floats, cells: Floats, weights: Floats) -> Solution: ...

    def cells(self, table: pa.Table, setting: Setting) -> Floats:
        """(n, j): its columns as numbers. Raises PoolError if they cannot serve."""
        for name in self.columns:
            if not setting.survey(name).is_number:
                raise invalid(
                    f"'{name}' holds text, and this question needs numbers there. Choose another column."
                )
        return np.column_stack(
            [np.empty((table.num_rows, 0)), *(read_numbers(table[name]) for name in self.columns)]
        )

    def terms(self, setting: Setting) -> Sequence[str | None]:
        return (None,)

    def main(self, setting: Setting) -> slice:
        """The terms that batches aim at."""
        return slice(None)

    def bounds(self, of_readings: tuple[float, float]) -> ArrayLike:
        return -math.inf, math.inf

    def prior(self, cells: Floats, known: KnownRows, asked: Flags) -> Floats | None:
        """(n, d): what the table foretells of the `asked` rows, before any reading."""
        return None

    def figures(self, group: Group, y: Floats) -> Sequence[Figures | None]:
        return group.figures(self, y, self.bounds(group.bounds))

    def shown(self, figures: Figures) -> dict[str, Any]:
        """The fields of an item."""
        return dict(zip(("estimate", "std_error", "ci_low", "ci_high"), figures, strict=False))

    def unit(self, rows: int) -> float:
        """From what `solve` gives to the answer's units, in a group of so many rows."""
        return 1.0

    def check(self, pool: Pool, history: History) -> None:
        _ = self._setting(pool, history).groups

    def answer(self, pool: Pool, history: History) -> Answer:
        setting = self._setting(pool, history)
        evidence, sizes = _Evidence(self, setting), setting.groups.sizes
        items, main, pool_rows = [], [], setting.history.rows_in(pool).size - len(history.barred_positions)
        terms = self.terms(setting)
        for place, (key, size) in enumerate(sizes.items()):
            found, measured = evidence.figures(place, size), int(np.sum(evidence.measured[1] == place))
            for at, term in enumerate(terms):
                line = Item(
                    group=shown(key),
                    term=term,
                    class_=term if term in pool.measure.classes else None,
                    rows=size,
                    rows_measured=measured,
                    is_main=at in range(len(terms))[self.main(setting)],
                )
                if isinstance(found, str) or not (one := found[at]):
                    items.append(replace(line, reason=found if isinstance(found, str) else self.unknown))
                    continue
                worth = equivalent_random_rows([(one, size)], pool_rows)
                items.append(replace(line, **self.shown(one), equivalent_random_rows=worth))
                main += [(one, size)] * line.is_main
        weights = evidence.weights
        warnings = (
            *origin_warnings(pool, history, weights),
            *reach_warnings(history, weights),
            *setting.warnings(),
        )
        subject = setting.narrowed(subject_of(pool, history, weights))
        return Answer(tuple(items), subject, warnings, equivalent_random_rows(main, pool_rows))

    def needs(self, pool: Pool, history: History) -> Needs:
        """By the pool that the outlook expects, which has an answer where the measured rows have none."""
        evidence = _Evidence(self, setting := self._setting(pool, history))
        known, places, sizes = evidence.known, evidence.guessed[1], setting.groups.sizes.values()
        asked = (places >= 0) & (known.counts > 0)
        parts = np.zeros((3, len(places), len(self.terms(setting)[self.main(setting)])))
        for place, size in enumerate(sizes):
            if (inside := asked & (places == place)).any():
                parts[:, inside] = evidence.needs(place, inside) * (self.unit(size) / size) ** 2
        has_units = pool.measure.is_choice or len(history.responses) >= FEWEST_FOR_SHAPE
        left, whole, surprise = parts[:, asked]
        return Needs(known.positions[asked], places[asked], len(sizes), left, whole, surprise, has_units)

    def _setting(self, pool: Pool, history: History) -> Setting:
        if pool.measure.kind not in self.measures:
            able = " or ".join(MEASURE_NOUNS[kind] for kind in self.measures)
            raise invalid(
                f"This kind of question needs {able} to be measured, and '{self.response}' is "
                f"{MEASURE_NOUNS[pool.measure.kind]}. Choose another kind."
            )
        setting = Setting(self, pool, history)
        self.cells(setting.read(no_positions())[0], setting)
        return setting


@dataclass(frozen=True)
class _Evidence:
    question: Summary
    setting: Setting

    @cached_property
    def readings(self) -> Readings:
        return Readings.of(self.setting.pool, self.setting.history)

    @cached_property
    def weights(self) -> Weights:
        return study_weights(self.setting.pool, self.setting.history)

    @cached_property
    def known(self) -> KnownRows:
        return KnownRows(self.setting.pool, self.setting.history, self.question.columns)

    @cached_property
    def measured(self) -> tuple[Floats, Integers]:
        return self._read(self.setting.history.measured_positions)

    @cached_property
    def guessed(self) -> tuple[Floats, Integers]:
        return self._read(self.known.positions)

    def _read(self, positions: Integers) -> tuple[Floats, Integers]:
        """Some rows' cells, and their places among the groups."""
        table, places = self.setting.read(positions)
        own = self.question.cells(table.filter(places >= 0), self.setting)
        cells = np.zeros((len(places), own.shape[1]))
        cells[places >= 0] = own
        return cells, places

    @cached_property
    def prior(self) -> Floats | None:
        cells, places = self.guessed
        own = self.question.prior(cells[asked], self.known, asked) if (asked := places >= 0).any() else None
        if own is None:
            return None
        prior = np.tile(own.mean(axis=0), (len(places), 1))
        prior[asked] = own
        return prior

    @cached_property
    def outlook(self) -> Outlook:
        return self.known.outlook(self.readings, self.prior)

    @cached_property
    def outlook_for_aiming(self) -> Outlook:
        if self.readings.is_choice:
            return self.outlook
        levelled = self.outlook.levelled(folds_of(self.known.positions))
        return replace(levelled, values=np.clip(levelled.values, *self.readings.bounds))

    @cached_property
    def tally(self) -> tuple[Floats, Floats] | None:
        """For each known row, its count and the variance of that."""
        if self.question.estimator != "assisted" or obstacle(self.weights, FEWEST_TO_JUDGE):
            return None
        found = tallies(self.setting.history, self.weights, *self.known.sample)
        counts, variances = np.sum(
            [[self.known.spread(one.positions, part) for part in one[1:]] for one in found], axis=0
        )
        return counts, variances

    def figures(self, place: int, size: int) -> Sequence[Figures | None] | str:
        """Or the reason that there are none. With limits, each interval spans both of their ends."""
        question, readings = self.question, self.readings
        if not len(readings.lowest):
            return NO_ROWS
        inside, of_population = self.measured[1] == place, question.scope == "population"
        is_census = self._is_census(place, size)
        weights = np.ones(inside.sum()) if is_census else self.weights.weights[inside]
        if np.sum(weights > 1) < 2 and not (is_census and len(weights) > of_population):
            return TOO_FEW
        lowest, highest = readings.lowest[inside], readings.highest[inside]
        if not (question.by_order or np.isfinite([lowest, highest]).all()):
            return UNBOUNDED
        clusters = None
        if of_population and (column := self.setting.pool.frame.cluster):
            clusters = number_clusters(self.setting.history.measured[column])[inside]
            if not np.ptp(clusters[weights > 0]):
                return ONE_CLUSTER
        if not (surprise := readings.surprise(inside)) and (of_population or not is_census):
            return ALL_EQUAL
        group = Group(
            self.measured[0][inside],
            weights,
            self._size(place, size),
            readings.bounds,
            partial(readings.others, math.inf if question.by_order else surprise),
            question.level,
            of_population,
            clusters,
            None if is_census else self._foresight(place, self.weights.positions[inside]),
            partial(self._unmeasured, place),
        )
        middle = question.figures(group, readings.middles[inside])
        if (lowest == highest).all():
            return middle
        return list(_spanning(middle, question.figures(group, lowest), question.figures(group, highest)))

    def needs(self, place: int, inside: Flags) -> Floats:
        """(3, n, k), as in `Needs`, for a group's rows in the subsample."""
        question, outlook, cells = self.question, self.outlook_for_aiming[inside], self.guessed[0][inside]
        if self.readings.is_choice and self.prior is None:
            # Starving rows that only seem sure costs more than favouring the others gains.
            outlook = outlook.doubted(len(self.readings.lowest))
        solution = question.solve(
            *as_rows(outlook.coarsened(question.points), cells, self.known.counts[inside])
        )

        def influence(y: Floats) -> Floats:
            return np.nan_to_num(solution.influence(y, cells)[:, question.main(self.setting)])

        mean, spread = outlook.moments(influence, question.points)
        size = math.inf if question.by_order else self.readings.surprise(self.measured[1] == place) or 1.0
        others = self.readings.others(size, outlook.coarsened(1).values[:, 0])
        whole, surprise = (
            spread + np.square(mean),
            np.max([(influence(y) - mean) ** 2 for y in others], axis=0),
        )
        return np.array([spread if question.estimator == "assisted" else whole, whole, surprise])

    def _is_census(self, place: int, size: int) -> bool:
        """Whether a group's rows are all measured, or all that the batches could reach."""
        inside, weights = self.measured[1] == place, self.weights
        if inside.sum() >= size or weights.unreached.left_over:
            return True
        were_certain = weights.coverage.random[inside] & (weights.weights[inside] == 1)
        return bool(weights.unreached.total and were_certain.all() and not len(self._unmeasured(place)[1]))

    @cached_property
    def _stood_for(self) -> Flags:
        return (self.known.counts > 0) & stood_for(self.setting.history, self.weights, self.known.positions)

    def _unmeasured(self, place: int) -> tuple[Floats, Floats]:
        cells, places = self.guessed
        rows = (places == place) & self._stood_for
        return cells[rows], self.known.counts[rows]

    def _size(self, place: int, size: int) -> tuple[float, float] | None:
        if self.weights.unreached.total:
            return None
        lost = lost_rows(self.setting.history, self.weights)
        own = self.setting.read(lost.positions)[1] == place
        return max(size + lost.counts[own].sum(), np.sum(self.measured[1] == place)), lost.variances[
            own
        ].sum()

    def _foresight(self, place: int, measured: Integers) -> Foresight | None:
        if not self.tally:
            return None
        (cells, places), (counts, variances) = self.guessed, self.tally
        rows = np.flatnonzero((places == place) & ((counts != 0) | np.isin(self.known.positions, measured)))
        return Foresight(
            cells[rows],
            self.outlook[rows],
            counts[rows],
            variances[rows],
            self.known.positions[rows].searchsorted(measured),
        )


def _spanning(*found: Sequence[Figures | None]) -> Iterator[Figures | None]:
    """The first's figures, with intervals that hold those of all."""
    for versions in zip(*found, strict=True):
        known = [one for one in versions if one and math.isfinite(one.ci_high - one.ci_low)]
        yield None if len(known) < len(versions) else known[0].spanning(*known)
