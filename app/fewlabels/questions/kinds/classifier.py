"""How well predicted classes agree with the readings: the figures that follow from a confusion table."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fewlabels.learning.priors import own_chances, rough_chances
from fewlabels.measures.readings import written
from fewlabels.questions.evaluation import Evaluation
from fewlabels.questions.known_rows import KnownRows
from fewlabels.questions.setting import Setting, invalid
from fewlabels.solving.equations import Group, Solution
from fewlabels.solving.figures import Figures
from fewlabels.solving.warnings import listed
from fewlabels.stats.arrays import Flags, Floats
from fewlabels.tables import parse_boolean
from fewlabels.tables.columns import name_key

MACRO = "Macro average"
STEP = 1e-20


@dataclass(frozen=True, kw_only=True)
class Classifier(Evaluation):
    # Yes from there up.
    threshold: float | None = None

    measures = ("yes_no", "class")
    points = 1

    @abstractmethod
    def of_table(self, table: Floats) -> Floats:
        """(..., k) from (..., read, predicted) shares that sum to 1. They may be complex, for the slopes."""

    def cells(self, table: pa.Table, setting: Setting) -> Floats:
        """Each predicted class's place, or the score that the threshold cuts."""
        if self.threshold is None:
            return np.column_stack([self._places(table[name], name, setting) for name in self.columns])
        if setting.measure.classes:
            raise invalid("A threshold makes a yes or no, and this study measures classes. Leave it out.")
        return super().cells(table, setting)

    def judge(self, y: Floats, predicted: Floats, weights: Floats) -> Solution:
        classes = max(2, y.shape[1])
        said = self._said(predicted[:, 0])
        table = (
            np.array([np.bincount(said, weights * read, classes) for read in _by_class(y).T]) / weights.sum()
        )
        # A step along the imaginary axis gives a slope with no rounding error.
        moved = table + STEP * 1j * np.eye(classes**2).reshape(-1, classes, classes)
        slopes = (
            self.of_table(moved / moved.sum(axis=(1, 2), keepdims=True)).imag.reshape(classes, classes, -1)
            / STEP
        )

        def influence(y: Floats, predicted: Floats) -> Floats:
            found, said, read = np.empty((len(y), slopes.shape[2])), self._said(predicted[:, 0]), _by_class(y)
            for place in range(classes):
                found[said == place] = read[said == place] @ slopes[:, place]
            return found

        return Solution(self.of_table(table), influence)

    def foretold(self, predicted: Floats, known: KnownRows, asked: Flags) -> Floats:
        width = len(known.pool.measure.classes) or 1
        said = np.eye(max(2, width))[self._said(predicted)]
        features, values = known.encoded
        if (
            own := own_chances(said[:, -width:], (column[asked] for _, column in features.numbers(values)))
        ) is not None:
            return own
        margins = None if self.threshold is None else np.abs(predicted - self.threshold)
        return rough_chances(said, margins)[:, -width:]

    def _said(self, predicted: Floats) -> Any:
        return (predicted if self.threshold is None else predicted >= self.threshold).astype(np.int64)

    def _places(self, cells: pa.ChunkedArray, name: str, setting: Setting) -> Floats:
        survey, classes = setting.survey(name), setting.measure.classes
        places = [self._place(value, classes) for value in survey.values]
        if strange := [
            repr(_text(value)) for value, place in zip(survey.values, places, strict=True) if place is None
        ]:
            if classes:
                raise invalid(
                    f"'{name}' holds {listed(strange)}, and the classes are {listed(classes)}. Choose "
                    "another column, or leave those rows out with the question's filter."
                )
            remedy = (
                "Give the threshold from which it means yes."
                if survey.is_number
                else "Give the study's labels for no and yes."
            )
            raise invalid(f"'{name}' holds {listed(strange[:5])}, where a yes or no is needed. {remedy}")
        return np.array(places, dtype=np.float64)[
            pc.index_in(cells, value_set=pa.array(survey.values, cells.type)).to_numpy()
        ]

    def _place(self, value: Any, classes: Sequence[str]) -> int | None:
        text, labels = _text(value), classes or self.labels
        if text in labels:
            return labels.index(text)
        if name_key(text) in (keys := [name_key(label) for label in labels]):
            return keys.index(name_key(text))
        # A column of yes and no is stored as true and false, whatever the classes are called.
        meanings = [parse_boolean(label) for label in classes] if classes else [False, True]
        meant = parse_boolean(text)
        return (
            meanings.index(meant)
            if meant is not None and meant in meanings and (not classes or isinstance(value, bool))
            else None
        )


def _text(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else written(value)


def _by_class(y: Floats) -> Floats:
    return y if y.shape[1] > 1 else np.hstack([1 - y, y])


def _margins(table: Floats) -> tuple[Floats, Floats, Floats]:
    """For each class, the shares that are read and predicted so, read so, and predicted so."""
    return np.einsum("...ii->...i", table), table.sum(axis=-1), table.sum(axis=-2)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.where(known := bottom.real > 1e-12, top / np.where(known, bottom, 1), np.nan)


class Accuracy(Classifier):
    noun = "Accuracy"

    def of_table(self, table: Floats) -> Floats:
        return _margins(table)[0].sum(axis=-1, keepdims=True)


class Kappa(Classifier):
    noun = "Kappa"
    limits = (-1, 1)
    unknown = "Every measured row is read and predicted as the same class. Measure more rows."

    def of_table(self, table: Floats) -> Floats:
        hits, read, said = _margins(table)
        by_chance = (read * said).sum(axis=-1, keepdims=True)
        return _ratio(hits.sum(axis=-1, keepdims=True) - by_chance, 1 - by_chance)


@dataclass(frozen=True, kw_only=True)
class ByClass(Classifier):
    """Of the yeses; or with classes, the mean over those that have a figure, and then each."""

    @abstractmethod
    def of_classes(self, hits: Floats, read: Floats, said: Floats) -> Floats: ...

    def of_table(self, table: Floats) -> Floats:
        each = self.of_classes(*_margins(table))
        known = ~np.isnan(each)
        macro = _ratio(
            np.where(known, each, 0).sum(axis=-1, keepdims=True), known.sum(axis=-1, keepdims=True)
        )
        return np.concatenate([macro, each], axis=-1)

    def judge(self, y: Floats, predicted: Floats, weights: Floats) -> Solution:
        found = super().judge(y, predicted, weights)
        if y.shape[1] > 1:
            return found
        return Solution(found.estimates[2:], lambda y, predicted: found.influence(y, predicted)[:, 2:])

    def terms(self, setting: Setting) -> Sequence[str | None]:
        classes = setting.measure.classes
        return (MACRO, *classes) if classes and not self.versus else super().terms(setting)

    def figures(self, group: Group, y: Floats) -> Sequence[Figures | None]:
        """An average's interval allows for any figure of a class that the sample has missed."""
        if y.shape[1] == 1:
            return super().figures(group, y)
        missed = [self._missed(group, y, at) for at in range(len(self.columns))]
        # Guesses would bring such a class into the average, with no reading to check them.
        found = list(super().figures(replace(group, foresight=None) if any(missed) else group, y))
        if not self.versus and (average := found[0]):
            # A rare class's figure cannot move it by more than its share.
            low, high = np.mean([(one.ci_low, one.ci_high) for one in found[1:] if one], axis=0).tolist()
            found[0] = average.within(low, high)
        for at, share in enumerate(missed):
            if share and (one := found[at]):
                fall, rise = share * one.ci_low, share * (1 - one.ci_high)
                found[at] = one.reaching(one.ci_low - fall, one.ci_high + rise)
                if self.versus and (gap := found[2]):
                    down, up = (rise, fall) if at else (fall, rise)
                    found[2] = gap.reaching(max(-1, gap.ci_low - down), min(1, gap.ci_high + up))
        return found

    def _missed(self, group: Group, y: Floats, column: int) -> float:
        """The share of the classes that may have a figure in the pool, but have none in the sample."""
        seen = np.isfinite(self.judge(y, group.cells[:, [column]], group.weights).estimates[1:])
        if seen.all() or not len(cells := group.unmeasured()[0]):
            return 0.0
        any_class = np.full((len(cells), y.shape[1]), 1 / y.shape[1])
        possible = np.isfinite(self.judge(any_class, cells[:, [column]], np.ones(len(cells))).estimates[1:])
        return float(1 - seen.sum() / (seen | possible).sum())


class Precision(ByClass):
    noun = "Precision"
    unknown = (
        "No measured row is predicted to be this (a yes, or this class). If any other is, draw another batch."
    )

    def of_classes(self, hits: Floats, read: Floats, said: Floats) -> Floats:
        return _ratio(hits, said)

    def cells(self, table: pa.Table, setting: Setting) -> Floats:
        cells = super().cells(table, setting)
        for name in self.columns if self.threshold is not None else ():
            if (highest := setting.survey(name).values[-1]) < self.threshold:
                raise invalid(
                    f"No row is predicted to be a yes, since '{name}' is at most {written(highest)}. "
                    "Lower the threshold."
                )
        return cells


class Recall(ByClass):
    noun = "Recall"
    unknown = "No measured row is a positive (a yes, or this class) yet. Draw and measure another batch."

    def of_classes(self, hits: Floats, read: Floats, said: Floats) -> Floats:
        return _ratio(hits, read)


class Specificity(ByClass):
    noun = "Specificity"
    unknown = "No measured row is a negative (a no, or another class) yet. Draw and measure another batch."

    def of_classes(self, hits: Floats, read: Floats, said: Floats) -> Floats:
        return _ratio(1 - read - said + hits, 1 - read)


class F1(ByClass):
    noun = "F1"
    unknown = "No measured row is a positive, or predicted to be one, yet. Draw and measure another batch."

    def of_classes(self, hits: Floats, read: Floats, said: Floats) -> Floats:
        return _ratio(2 * hits, read + said)


@dataclass(frozen=True, kw_only=True)
class Confusion(Classifier):
    """The share of the rows in each cell, line by line of what was read."""

    noun = "Confusion table"

    def __post_init__(self) -> None:
        if self.versus:
            raise invalid("A confusion table is of one column. Ask a second question for the other.")

    def of_table(self, table: Floats) -> Floats:
        return table.reshape(*table.shape[:-2], -1)

    def terms(self, setting: Setting) -> Sequence[str | None]:
        labels = setting.measure.classes or self.labels or ("no", "yes")
        return [f"{read}, predicted {said}" for read in labels for said in labels]

    def main(self, setting: Setting) -> slice:
        return slice(None)

    def figures(self, group: Group, y: Floats) -> Sequence[Figures | None]:
        """A cell has the rows that were found in it, and at most all unmeasured ones of its prediction."""
        found, cells = super().figures(group, y), group.unmeasured()[0]
        if group.of_population or group.size != (rows := len(y) + len(cells), 0):
            return found
        least = self.judge(y, group.cells, np.ones(len(y))).estimates * len(y) / rows
        classes = max(2, y.shape[1])
        most = least + np.tile(np.bincount(self._said(cells[:, 0]), minlength=classes), classes) / rows
        ends = zip(found, least.tolist(), most.tolist(), strict=True)
        return [one and one.within(low, high) for one, low, high in ends]


KINDS = {
    kind.__name__.lower(): kind for kind in (Accuracy, Precision, Recall, Specificity, F1, Kappa, Confusion)
}
