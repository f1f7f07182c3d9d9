"""From a relaxed design to whole rows, by greedy picks and exchanges with rank-one updates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fewlabels.glm.design import assess
from fewlabels.glm.scores import squared_norms
from fewlabels.stats.arrays import Flags, Floats, Integers
from fewlabels.stats.sampling import BatchLimits

# One pick costs a product with every candidate, so very large batches are only partly picked one by one.
MOST_SINGLE_PICKS = 1000
MOST_EXCHANGES = 200
# So many of the best rows left, and of the least useful chosen, are tried in all pairs.
EXCHANGE_ROWS = 64


class _Picker:
    """Keeps h = a′H⁻¹a and d = ‖K H⁻¹a‖² of every row current while rows join and leave H."""

    def __init__(self, rows: Floats, given: Floats, target: Floats | None, chosen: Integers) -> None:
        self._rows, self._given, self._target = np.asfortranarray(rows), given, target
        self.chosen = np.zeros(len(rows), dtype=bool)
        self.chosen[chosen] = True
        self._recompute()

    def benefits(self) -> Floats:
        """How much adding each row would lower the loss (its log, for a determinant)."""
        # Updates subtract, so once the values have fallen far, too few of their digits are left.
        if self._h.max() < 1e-5 * self._first_h or self._d.max() < 1e-8 * self._first_d:
            self._recompute()
        h = np.maximum(self._h, 0)
        return np.log1p(h) if self._target is None else self._d / (1 + h)

    def harms(self) -> Floats:
        """How much removing each chosen row would raise it."""
        rest = np.maximum(1 - self._h, 1e-12)
        return -np.log(rest) if self._target is None else self._d / rest

    def exchange_gains(self, joining: Integers, leaving: Integers) -> Floats:
        """For each pair, the share by which swapping them would lower the loss (or raise the determinant)."""
        solved_in, solved_out = self._rows[joining] @ self._inverse, self._rows[leaving] @ self._inverse
        overlaps = solved_in @ self._rows[leaving].T
        grown, shrunk = 1 + self._h[joining, None], 1 - self._h[leaving]
        ratios = grown * shrunk + overlaps**2
        if self._target is None:
            return ratios - 1
        cross = (solved_in @ self._target.T) @ (self._target @ solved_out.T)
        fall = shrunk * self._d[joining, None] + 2 * overlaps * cross - grown * self._d[leaving]
        loss = np.vdot(self._target @ self._inverse, self._target)
        return np.where(ratios > 1e-3, fall / np.maximum(ratios, 1e-3) / loss, -np.inf)

    def toggle(self, index: int) -> None:
        sign = -1.0 if self.chosen[index] else 1.0
        self.chosen[index] = sign > 0
        solved = self._inverse @ self._rows[index]
        factor = sign / (1 + sign * (self._rows[index] @ solved))
        overlaps = self._rows @ solved
        if self._target is not None:
            aimed = self._target @ solved
            cross = self._inverse @ (aimed @ self._target)
            self._d += overlaps * (self._rows @ (factor**2 * (aimed @ aimed) * solved - 2 * factor * cross))
        self._h -= factor * overlaps**2
        self._inverse -= factor * solved[:, None] * solved

    def _recompute(self) -> None:
        chosen = self._rows[self.chosen]
        root = assess(self._given + chosen.T @ chosen, self._target).root
        self._inverse = root.T @ root
        self._h = squared_norms(self._rows @ root.T)
        if self._target is None:
            self._d = self._h
        else:
            self._d = squared_norms(self._rows @ (self._target @ root.T @ root).T)
        self._first_h, self._first_d = self._h.max(), self._d.max()


class Aim(NamedTuple):
    """One loss to lower, and the size of it that counts as 1 beside others."""

    rows: Floats
    given: Floats
    target: Floats | None
    unit: float = 1.0


class _JointPicker:
    """The same choice of rows for several aims, whose losses add up in their own units."""

    def __init__(self, aims: Sequence[Aim], among: Integers | slice, chosen: Integers) -> None:
        self._pickers = [_Picker(aim.rows[among], aim.given, aim.target, chosen) for aim in aims]
        self.chosen = self._pickers[0].chosen
        # A determinant's changes are those of its logarithm, and its loss is its p-th root.
        roots = np.array([len(aim.given) if aim.target is None else 1 for aim in aims])
        units = np.array([len(aim.given) if aim.target is None else aim.unit for aim in aims])
        self._shares, self._weights = roots[0] / roots / len(aims), units[0] / units

    def benefits(self) -> Floats:
        return self._weights @ np.array([one.benefits() for one in self._pickers])

    def harms(self) -> Floats:
        return self._weights @ np.array([one.harms() for one in self._pickers])

    def exchange_gains(self, joining: Integers, leaving: Integers) -> Floats:
        gains = [one.exchange_gains(joining, leaving) for one in self._pickers]
        return np.sum([share * gain for share, gain in zip(self._shares, gains, strict=True)], axis=0)

    def toggle(self, index: int) -> None:
        for one in self._pickers:
            one.toggle(index)


def round_design(
    rows: Floats,
    weights: Floats,
    given: Floats,
    target: Floats | None,
    prices: Floats,
    costs: Floats,
    limits: BatchLimits,
) -> Integers:
    """Indices of rows within `limits`, the most useful first. Picks go by benefit per price."""
    return round_for_all([Aim(rows, given, target)], weights, prices, costs, limits)


def round_for_all(
    aims: Sequence[Aim], weights: Floats, prices: Floats, costs: Floats, limits: BatchLimits
) -> Integers:
    whole = weights > 1 - 1e-6
    parts = np.where(whole, 0, weights)
    if (surplus := parts.sum() - MOST_SINGLE_PICKS) > 0:
        whole |= np.diff(np.floor(np.cumsum(parts * surplus / parts.sum())), prepend=0) > 0
    sure = np.flatnonzero(whole)
    picker = _JointPicker(aims, slice(None), sure[: limits.leading(costs[sure])])
    _fill(picker, prices, costs, limits)
    _exchange(picker, prices, costs, limits)
    _fill(picker, prices, costs, limits)
    chosen = np.flatnonzero(picker.chosen)

    picker = _JointPicker(aims, chosen, chosen[:0])
    first = _fill(
        picker, prices[chosen], costs[chosen], BatchLimits(rows=min(len(chosen), MOST_SINGLE_PICKS))
    )
    return np.concatenate([chosen[first], chosen[~picker.chosen]])


def _fill(picker: _JointPicker, prices: Floats, costs: Floats, limits: BatchLimits) -> list[int]:
    picks: list[int] = []
    room, money = limits.rows - picker.chosen.sum(), limits.cost - costs[picker.chosen].sum()
    while len(picks) < room:
        merits = np.where(picker.chosen | (costs > money), -np.inf, picker.benefits() / prices)
        best = int(merits.argmax())
        if merits[best] == -np.inf:
            break
        picker.toggle(best)
        picks.append(best)
        money -= costs[best]
    return picks


def _exchange(picker: _JointPicker, prices: Floats, costs: Floats, limits: BatchLimits) -> None:
    """Swap the best pair of a row left and a row chosen, until no swap is worth its time."""
    for _ in range(MOST_EXCHANGES):
        joining = _highest(picker.benefits() / prices, ~picker.chosen)
        leaving = _highest(-picker.harms() / prices, picker.chosen)
        affordable = costs[joining, None] - costs[leaving] <= limits.cost - costs[picker.chosen].sum()
        gains = np.where(affordable, picker.exchange_gains(joining, leaving), 0)
        if gains.max(initial=0) < 1e-5:
            return
        row, column = np.unravel_index(gains.argmax(), gains.shape)
        picker.toggle(joining[row])
        picker.toggle(leaving[column])


def _highest(values: Floats, among: Flags) -> Integers:
    rows = np.flatnonzero(among)
    if len(rows) <= EXCHANGE_ROWS:
        return rows
    return rows[np.argpartition(-values[rows], EXCHANGE_ROWS)[:EXCHANGE_ROWS]]
