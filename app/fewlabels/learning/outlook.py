"""What each row may read: the guesses, believed as far as the measured rows of other folds bear them out."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import minimize, nnls
from scipy.special import ndtri, softmax

from fewlabels.learning.folds import FOLDS
from fewlabels.learning.guesses import Guesses
from fewlabels.stats.arrays import Flags, Floats, Integers

# A number's residuals are cut into parts of these shares, finer in the tails, and each gives its mean.
SHARES = np.array([2, 4, 6, 8, 8, 9, 9, 8, 9, 9, 8, 8, 6, 4, 2]) / 100
# Fewer readings say nothing of their shape.
FEWEST_FOR_SHAPE = 8
LEAST_SPREAD = 0.15
# A guess beyond those that readings have tested may be off by about this share of how far beyond it lies.
UNTESTED = 0.35
# Before any reading, a classifier's own log odds are believed so far.
TRUST_IN_PRIOR = 0.9
LEAST_PRIOR = 1e-6
# Without those, the ridge and the smoothed trees are believed so far, and the rough trees not at all.
TRUST_IN_GUESSES = (0.3, 0.0, 0.3)
# A guess near 0 is mostly noise, which a logarithm magnifies. It counts as this share of the usual chance.
LEAST_GUESS = 0.3
# As many readings as this, added, would say that the helpers foretell nothing.
DOUBT = 60


@dataclass(frozen=True)
class Outlook:
    """For n rows, m readings each, and their chances."""

    # (n, m, d) and (n, m). Either may be a view that repeats one row.
    values: Floats
    chances: Floats

    def __getitem__(self, rows: Flags | Integers) -> Self:
        def some(array: Floats) -> Floats:
            if array.strides[0] or not len(array):
                return array[rows]
            return np.broadcast_to(array[0], (len(array[rows, 0]), *array.shape[1:]))

        return type(self)(some(self.values), some(self.chances))

    def expected(self, function: Callable[[Floats], Floats]) -> Floats:
        points = range(self.chances.shape[1])
        return np.asarray(sum(self.chances[:, [at]] * function(self.values[:, at]) for at in points))

    def moments(self, function: Callable[[Floats], Floats], points: int | None) -> tuple[Floats, Floats]:
        """The mean and variance of a function of each row's reading, whose mean so many points would give."""
        outlook = self.coarsened(points and max(2, points))
        mean = outlook.expected(function)
        return mean, outlook.expected(lambda y: (function(y) - mean) ** 2)

    def doubted(self, readings: int) -> Self:
        """Chances of classes that so few readings taught, drawn toward their mean over the rows."""
        doubt = DOUBT / (DOUBT + readings)
        return type(self)(self.values, (1 - doubt) * self.chances + doubt * self.chances.mean(axis=0))

    def levelled(self, folds: Integers) -> Self:
        """Numbers, with the same typical spread in every fold.

        Otherwise one huge reading draws the next batch to the folds that learn from it, and so away from its
        own. That would lower its chance after the event, and inflate its weight.
        """
        means = self.coarsened(1).values
        spreads = np.sqrt(self.expected(lambda y: (y - means[:, 0]) ** 2))[:, 0]
        factors, typical = np.ones(len(folds)), np.median(spreads)
        for own in (folds == fold for fold in np.unique(folds)):
            if typical and (its := np.median(spreads[own])):
                factors[own] = typical / its
        return type(self)(means + factors[:, None, None] * (self.values - means), self.chances)

    def coarsened(self, points: int | None) -> Self:
        """One point keeps each row's mean, and two its variance and skew too."""
        if points is None or (points > 1 and self.values.shape[2] > 1) or points >= self.chances.shape[1]:
            return self
        mean = np.einsum("nm,nmd->nd", self.chances, self.values)
        if points == 1:
            return type(self)(mean[:, None], np.ones((len(mean), 1)))
        spread = np.sqrt(self.expected(lambda y: (y - mean) ** 2))
        skew = self.expected(lambda y: ((y - mean) / np.where(spread > 0, spread, 1)) ** 3)
        high = (1 - skew / np.sqrt(4 + skew**2)) / 2
        odds = np.sqrt(high / (1 - high))
        return type(self)(
            (mean + spread * np.hstack([-odds, 1 / odds]))[:, :, None], np.hstack([1 - high, high])
        )


@dataclass(frozen=True)
class Lessons:
    """For n rows, of which some are measured."""

    folds: Integers
    measured: Integers
    # (measured, d).
    y: Floats
    guesses: Guesses | None
    # (n, d): what the table itself foretells, before any reading.
    prior: Floats | None

    def by_fold(self) -> Iterator[tuple[Flags, Integers, Flags]]:
        """Its rows; and the measured rows of the others, by their places and as a mask."""
        for fold in range(FOLDS):
            taught = self.folds[self.measured] != fold
            yield self.folds == fold, self.measured[taught], taught


def outlook_of_choices(lessons: Lessons) -> Outlook:
    """Log chances are a weighted sum of each guess's. With d = 1, y is the share of yeses."""

    def both(yes: Floats) -> Floats:
        return yes if yes.shape[-1] > 1 else np.concatenate([1 - yes, yes], axis=-1)

    y, rows = both(lessons.y), len(lessons.folds)
    usual = np.log((y.sum(axis=0) + 0.5) / (len(y) + 0.5 * y.shape[1]))
    logs, start = [np.empty((rows, 0, y.shape[1]))], []
    if lessons.prior is not None:
        logs.append(np.log(np.maximum(both(lessons.prior), LEAST_PRIOR))[:, None] - usual)
        start += [TRUST_IN_PRIOR]
    if lessons.guesses:
        centres = lessons.y.mean(axis=0) + lessons.y.std() * lessons.guesses.centres
        least = np.maximum(1 / len(y), LEAST_GUESS * np.exp(usual))
        logs.append(np.log(np.clip(both(centres), least, 1)) - usual)
        start += [trust * (lessons.prior is None) for trust in TRUST_IN_GUESSES]
    stacked, chances = np.concatenate(logs, axis=1), np.empty((rows, y.shape[1]))
    for own, others, taught in lessons.by_fold():
        # The shift that undoes `usual` where the prior is believed.
        shift = usual * (1 if lessons.prior is None else TRUST_IN_PRIOR)
        found = _fit_pooling(stacked[others], y[taught], np.concatenate([start, shift]))
        chances[own] = _pooled(stacked[own], found)
    outcomes = np.eye(y.shape[1])[:, -lessons.y.shape[1] :]
    return Outlook(np.broadcast_to(outcomes, (rows, *outcomes.shape)), chances)


def _pooled(logs: Floats, parameters: Floats) -> Floats:
    count = logs.shape[1]
    # With the classes first, since NumPy is slow along a short last axis.
    sums = np.einsum("c,nck->kn", parameters[:count], logs, order="C") + parameters[count:, None]
    return softmax(sums, axis=0).T


def _fit_pooling(logs: Floats, y: Floats, start: Floats) -> Floats:
    """The weights, none below 0, and a shift for each class. Each has a normal prior about its start."""
    precisions = np.where(np.arange(len(start)) < logs.shape[1], 6.0, 1.0)

    def loss(parameters: Floats) -> tuple[float, Floats]:
        chances, pull = _pooled(logs, parameters), precisions * (parameters - start)
        slopes = np.concatenate([np.einsum("nck,nk->c", logs, chances - y), (chances - y).sum(axis=0)])
        return float(pull @ (parameters - start) / 2 - np.sum(y * np.log(chances + 1e-300))), slopes + pull

    bounds = [(0, None)] * logs.shape[1] + [(None, None)] * logs.shape[2]
    return minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-7}).x


def outlook_of_numbers(lessons: Lessons, bounds: tuple[float, float]) -> Outlook:
    """A centre plus a spread times the scaled residuals, on the scale that the guesses were made on."""
    rows, guesses, prior = len(lessons.folds), lessons.guesses, lessons.prior
    chances = np.broadcast_to(SHARES, (rows, len(SHARES)))
    if len(lessons.y) < FEWEST_FOR_SHAPE or not np.ptp(lessons.y):
        # Only how a row's worth compares with another's can be known yet, so any scale serves.
        centres = np.full((rows, 1), 10.0) if prior is None else prior
        return Outlook((centres + ndtri(np.cumsum(SHARES) - SHARES / 2))[:, :, None], chances)
    power = guesses.power if guesses else 1.0
    y = lessons.y[:, 0] ** power
    middle, unit = y.mean(), y.std()
    y, centres = (y - middle) / unit, guesses.centres[:, :, 0] if guesses else np.zeros((rows, 1))
    if prior is not None:
        centres = np.hstack(
            [centres, ((prior if power == 1 else np.maximum(prior, 0) ** power) - middle) / unit]
        )
    values, highest = np.empty((rows, len(SHARES))), centres.max(axis=1, initial=y.max())
    for own, others, taught in lessons.by_fold():
        if taught.sum() < 2:
            others, taught = lessons.measured, np.ones(len(y), dtype=bool)
        centred = centres - centres[others].mean(axis=0)
        centre = y[taught].mean() + centred @ nnls(centred[others], y[taught] - y[taught].mean())[0]
        centre = np.minimum(centre, highest)
        misses = y[taught] - centre[others]
        # Noise often grows with the size of a reading.
        signs = np.column_stack(
            [
                np.ones(rows),
                np.maximum(centre - centre[others].min(), 0),
                *([guesses.spreads] if guesses else []),
            ]
        )
        spread = signs @ nnls(signs[others], np.abs(misses))[0]
        spread = np.maximum(spread, LEAST_SPREAD * np.abs(misses).mean() + 1e-12)
        parts = _part_means(misses / spread[others])
        beyond = np.maximum(0, centre - centre[others].max())
        spread += UNTESTED * power * beyond / (np.sqrt(SHARES @ parts**2) or 1)
        values[own] = centre[own, None] + spread[own, None] * parts
    values, highest = (middle + unit * one for one in (values, highest[:, None]))
    if power != 1:
        values, highest = (np.maximum(one, 0) ** (1 / power) for one in (values, highest))
    # Undoing a root magnifies a large row's spread beyond all reason.
    values = np.minimum(values, 2 * highest - lessons.y.min())
    return Outlook(np.clip(values, *bounds)[:, :, None], chances)


def _part_means(values: Floats) -> Floats:
    sums = np.cumsum([0, *np.sort(values)]) / len(values)
    return np.diff(np.interp(np.cumsum([0, *SHARES]), np.linspace(0, 1, len(sums)), sums)) / SHARES
