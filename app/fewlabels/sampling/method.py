"""What the rest of the product may ask of a way of choosing rows. Those that need a fit are in `methods/`."""

import hashlib
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.frame.filters import matches
from fewlabels.glm.family import Family
from fewlabels.glm.scores import score_matrix
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.sampling.distinct_rows import UNIFORM_SHARE
from fewlabels.sampling.meter import Meter
from fewlabels.sampling.offer import Offer
from fewlabels.sampling.passes.joint_scores import JointScorer
from fewlabels.sampling.passes.sifting import Scorer
from fewlabels.sampling.plan import Plan
from fewlabels.sampling.request import Choice, DrawRequest
from fewlabels.sampling.steering import Steering, SteeringCache, find_steering, shared_steering
from fewlabels.sampling.targets import focus_matrix, target_matrix
from fewlabels.stats.arrays import Floats, Integers


@dataclass(frozen=True)
class Task:
    """One draw: from what, after what, and what is asked."""

    pool: Pool
    source: Source
    history: History
    request: DrawRequest
    meter: Meter
    cache: SteeringCache | None = None
    # The same draw, as each further response that it serves sees it.
    others: tuple["Task", ...] = ()
    # Rising: the rows of the subsample that the request's filter leaves out.
    unmatched: Integers | None = None

    @cached_property
    def paid_for(self) -> Integers:
        history = self.history
        return np.sort(
            np.concatenate([history.measured_positions, history.pending_positions, history.taken_positions])
        )

    @cached_property
    def offer(self) -> Offer:
        withheld = np.sort(np.concatenate([self.paid_for, self.history.barred_positions]))
        return Offer(self.pool, withheld, self.request.caps.cost, self.request.where, self.unmatched)

    def seed(self, taken: Integers) -> int:
        """The batch's own 64-bit seed.

        People give every batch the same seed. With the same random numbers, the rows that one batch passed
        over would be passed over again, and their stated chances would be wrong.
        """
        start = f"{self.request.seed} {self.request.kind} ".encode()
        return int.from_bytes(hashlib.sha256(start + taken.astype("<i8").tobytes()).digest()[:8], "little")

    def within_filter(self, steering: Steering) -> "Task":
        if not (where := self.request.where):
            return self
        positions = steering.sample.positions
        unmatched = positions[~matches(where, self.source.take(positions, list(where)))]
        return replace(
            self, unmatched=unmatched, others=tuple(map(Task.within_filter, self.others, steering.others))
        )

    def scorer(self, steering: Steering) -> Scorer:
        if not self.others:
            return self._own_scorer(steering)
        steerings = [steering, *steering.others]
        scorers = [task._own_scorer(its) for task, its in zip([self, *self.others], steerings, strict=True)]
        return JointScorer.of(self.source, scorers, steerings)

    def _own_scorer(self, steering: Steering) -> Scorer:
        target = target_matrix(self.pool, steering.curve.basis, steering.phi, self.request)
        return Scorer(
            steering.curve, score_matrix(target, steering.phi), per_cost=self.request.spend is not None
        )


class Method(ABC):
    name: str
    # For the list that a page offers.
    meaning: str
    # For a report, after "Batch 2 was".
    account: str
    # Whether rows are chosen by chances, and so can stand for others.
    random = True
    # Whether it draws from all rows, those in hand too, and may draw one again.
    with_replacement = False
    # Whether `size` is met exactly, and not only on average.
    exact_size = True
    # Whether it follows the paper: one batch, steered by the pilot alone and fitted alone.
    as_paper = False
    # For a method that is meant for a trusted model: why an estimator that weights rows can barely use it.
    needs_trust: str | None = None
    # Whether one batch can be chosen for several responses.
    serves_several = True
    # Whether it goes by columns outside the model too.
    reads_helpers = False
    # Whether it goes by the covariates of the rows that are pending.
    reads_pending = False
    criteria: tuple[str, ...] = ("A", "L")
    # The share of each chance that is spread evenly over the rows.
    uniform_share = UNIFORM_SHARE

    @abstractmethod
    def choose(self, task: Task) -> tuple[Choice, tuple[str, ...]]:
        """The rows, and notices."""

    def lacks(self, family: Family) -> str | None:
        """Why it cannot draw for the family, and what can; None if it can."""
        return None

    def closing_notices(self, choice: Choice) -> tuple[str, ...]:
        return ()

    def steering_to_plan(self, source: Source, steering: Steering, target: Floats) -> Steering:
        """For a forecast: with a subsample that holds the rows this method would take."""
        return steering

    def own_plan(self, plan: Plan, source: Source, history: History, steering: Steering) -> Plan:
        """For a forecast: with this method's scores, where they are not the usual ones."""
        return plan

    def planned_chances(self, plan: Plan, size: float) -> Floats:
        """For a forecast: each row of the subsample's chance of being in a batch of `size`."""
        return plan.random_chances(size, plan.rows)


class SteeredMethod(Method):
    """One that goes by a fit of the rows measured so far."""

    def choose(self, task: Task) -> tuple[Choice, tuple[str, ...]]:
        steerings, notices = [], []
        for one, name in zip([task, *task.others], task.request.responses or [""], strict=True):
            whose = f"For {name}: " if name else ""
            try:
                steerings.append(self._steering(one))
            except PoolError as error:
                raise PoolError(error.code, whose + error.detail) from error
            notices += [whose + notice for notice in steerings[-1].notices]
        steering = replace(steerings[0], others=tuple(steerings[1:]))
        return self.steer(task.within_filter(steering), steering), tuple(notices)

    def _steering(self, task: Task) -> Steering:
        if task.request.focus is not None:
            focus_matrix(task.pool, task.request.focus)  # A mistyped name is refused before any pass.
        stages = task.meter.span(0, 0.2), task.meter.span(0.2, 0.4)
        if task.cache and not self.as_paper:
            return shared_steering(task.pool, task.source, task.history, task.cache, stages)
        return find_steering(task.pool, task.source, task.history, as_paper=self.as_paper, stages=stages)

    @abstractmethod
    def steer(self, task: Task, steering: Steering) -> Choice: ...
