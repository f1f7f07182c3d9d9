"""The rows whose helpers a question reads: a subsample of the frame, and the rows that were tried."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fewlabels.chunks.cache.files import Arrays
from fewlabels.frame.caching import digest
from fewlabels.frame.subsample import frame_sample
from fewlabels.glm.scores import Singles
from fewlabels.learning.features import Features
from fewlabels.learning.folds import FOLDS, folds_of
from fewlabels.learning.guesses import Guesses, guess_readings
from fewlabels.learning.helpers import features_of, helpers_of
from fewlabels.learning.outlook import Lessons, Outlook, outlook_of_choices, outlook_of_numbers
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.questions.readings import Readings
from fewlabels.solving.blend import FEWEST_TO_JUDGE
from fewlabels.stats.arrays import Floats, Integers, among_rising
from fewlabels.tables import ROW_ID

# The subsample's own error adds to an answer's, so it is large where memory allows.
SAMPLE_ROWS, NARROW_SAMPLE_ROWS, MOST_COLUMNS = 65_536, 16_384, 200


@dataclass(frozen=True)
class KnownRows:
    pool: Pool
    history: History
    # Those of some questions, which are read besides the helpers.
    columns: tuple[str, ...]

    @cached_property
    def sample(self) -> tuple[Integers, Floats]:
        """Its rising positions, and how many rows each stands for."""
        history = self.history
        size = SAMPLE_ROWS if len(helpers_of(self.pool, history)) <= MOST_COLUMNS else NARROW_SAMPLE_ROWS
        positions, counts = frame_sample(self.pool.frame, history.dataset(), size)
        kept = ~np.isin(positions, history.excluded_positions)
        return positions[kept], counts[kept]

    @cached_property
    def _others(self) -> Integers:
        """Rising: the rows that were tried, and are not in the subsample."""
        lost = np.setdiff1d(self.history.barred_positions, self.history.excluded_positions)
        tried = np.union1d(self.history.measured_positions, lost)
        return tried[~among_rising(tried, self.sample[0])]

    @cached_property
    def positions(self) -> Integers:
        return np.insert(self.sample[0], self.sample[0].searchsorted(self._others), self._others)

    @cached_property
    def counts(self) -> Floats:
        """0 outside the subsample."""
        return self.spread(*self.sample)

    def spread(self, positions: Integers, values: Floats) -> Floats:
        return np.bincount(self.positions.searchsorted(positions), values, len(self.positions)).astype(
            np.float64
        )

    @cached_property
    def _names(self) -> list[str]:
        return list(
            dict.fromkeys(
                [*self.pool.model.used_columns, *helpers_of(self.pool, self.history), *self.columns]
            )
        )

    @cached_property
    def encoded(self) -> tuple[Features, Singles]:
        source = self.history.dataset()
        features, values = features_of(self.pool.frame.key, source, self.sample[0], self._names)
        if len(others := self._others):
            theirs = features.encode(source.take(others, [ROW_ID, *features.columns]))
            values = np.insert(values, self.sample[0].searchsorted(others), theirs, axis=0)
        return features, values

    def outlook(self, readings: Readings, prior: Floats | None) -> Outlook:
        # By position, so that the order in which results came changes nothing.
        order = np.argsort(self.history.measured_positions)
        measured, y = (
            self.positions.searchsorted(self.history.measured_positions[order]),
            readings.middles[order],
        )
        lessons = Lessons(folds_of(self.positions), measured, y, self._guesses(measured, y), prior)
        return (
            outlook_of_choices(lessons)
            if self.pool.measure.is_choice
            else outlook_of_numbers(lessons, readings.bounds)
        )

    def _guesses(self, measured: Integers, y: Floats) -> Guesses | None:
        """They are cached by all that they follow from, so a response's questions and groups share them."""
        fewest = np.bincount(folds_of(self.positions[measured]), minlength=FOLDS).min()
        if len(y) < FEWEST_TO_JUDGE or not (fewest and np.ptp(y, axis=0).any()):
            return None
        is_choice = self.pool.measure.is_choice

        def build() -> Arrays:
            found = guess_readings(self.positions, *self.encoded, measured, y, is_choice=is_choice)
            return vars(found) | {"power": np.array([found.power])}

        key = digest(self._names, self.sample[0], self.positions, measured, y, is_choice)
        found = self.history.dataset().derived(f"{self.pool.frame.key}-guesses-{key}", build)
        return Guesses(float(found["power"][0]), found["centres"], found["spreads"])
