"""The coefficients of the response's own model."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import ClassVar

import numpy as np

from fewlabels.errors import PoolError
from fewlabels.frame.groups import shown
from fewlabels.glm.scores import score_matrix
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.questions.known_rows import KnownRows
from fewlabels.questions.question import Answer, Item, Needs, Question
from fewlabels.questions.setting import Setting
from fewlabels.regression.estimation import NO_FIT_YET, estimate
from fewlabels.regression.result import Estimate, Figures
from fewlabels.sampling.passes.sifting import Scorer
from fewlabels.sampling.request import DrawRequest
from fewlabels.sampling.steering import find_steering
from fewlabels.sampling.targets import target_matrix
from fewlabels.solving.subject import subject_of
from fewlabels.stats.arrays import Flags, Integers

UNKNOWN = "The measured rows cannot tell this term from the others. Measure rows in which it varies."


@dataclass(frozen=True, kw_only=True)
class Regression(Question):
    variance: str = "robust"
    scope: str = "population"

    is_whole: ClassVar[bool] = False

    def title(self) -> str:
        return f"Regression of {self.response}"

    def check(self, pool: Pool, history: History) -> None:
        _ = Setting(self, pool, history).groups

    def answer(self, pool: Pool, history: History, known: Estimate | None = None) -> Answer:
        """A question with no groups and no filter may be given its fit."""
        setting, items, fits = Setting(self, pool, history), list[Item](), list[Estimate]()
        places = setting.read(history.measured_positions)[1]
        fit_to = partial(
            estimate,
            pool,
            history,
            estimator=self.estimator,
            variance=self.variance,
            scope=self.scope,
            level=self.level,
        )
        for place, (key, size) in enumerate(setting.groups.sizes.items()):
            line = Item(group=shown(key), rows=size, rows_measured=int(np.sum(places == place)))
            try:
                fits.append(
                    known or fit_to(within=partial(_lies_in, setting, place) if self.named_columns else None)
                )
                items += _items(line, pool, fits[-1])
            except PoolError as error:
                if error.code not in NO_FIT_YET:
                    raise
                items += [
                    replace(
                        line, term=term, class_=label, reason=error.detail, is_main=term not in _idle(pool)
                    )
                    for label in pool.measure.classes[1:] or [None]
                    for term in pool.terms
                ]
        warnings = dict.fromkeys(
            [*(warning for fit in fits for warning in fit.warnings), *setting.warnings()]
        )
        helped = fits[0].assistance if fits and not self.named_columns else None
        subject = setting.narrowed(fits[0].subject if fits else subject_of(pool, history))
        return Answer(
            tuple(items), subject, tuple(warnings), helped.equivalent_random_rows if helped else None
        )

    def needs(self, pool: Pool, history: History) -> Needs:
        """One item a group: the summed variance of standardised terms. With no fit, rows are alike."""
        setting, positions = Setting(self, pool, history), KnownRows(pool, history, ()).sample[0]
        places = setting.read(positions)[1]
        positions, places = positions[places >= 0], places[places >= 0]
        try:
            steering = find_steering(pool, setting.source, history, as_paper=False)
            target = target_matrix(pool, steering.curve.basis, steering.phi, DrawRequest("optimal"))
            scorer = Scorer(steering.curve, score_matrix(target, steering.phi), per_cost=False)
            squares = (
                scorer.exact.scores(setting.source.take(positions, pool.used_columns or None))[:, None] ** 2
            )
        except PoolError as error:
            if error.code != "pilot_needed":
                raise
            squares = np.ones((len(positions), 1))
        return Needs(
            positions, places, len(setting.groups.sizes), squares, squares, 0 * squares, has_units=False
        )


def _lies_in(setting: Setting, place: int, positions: Integers) -> Flags:
    return setting.read(positions)[1] == place


def _idle(pool: Pool) -> set[str]:
    """The constant, and terms that depend on others in the whole pool, must not hold up a study."""
    dependent = {term for one in pool.findings.dependences for term in one.terms}
    return dependent | set(pool.terms[: pool.model.intercept and len(pool.terms) > 1])


def _items(line: Item, pool: Pool, fit: Estimate) -> Iterator[Item]:
    idle = _idle(pool)
    for one in fit.coefficients:
        figures = {field.name: getattr(one, field.name) for field in fields(Figures)}
        reason = UNKNOWN if one.estimate is None else None
        yield replace(
            line, **figures, term=one.term, class_=one.class_, reason=reason, is_main=one.term not in idle
        )


KINDS = {"regression": Regression}
