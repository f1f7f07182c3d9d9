"""Drawing a batch: check the request, fit what has been measured, and hand over to the method."""

import hashlib
import math

import numpy as np

from fewlabels.chunks.chunk import Progress
from fewlabels.chunks.source import Source
from fewlabels.drawing.distinct_rows import scored_batch, simple_pilot
from fewlabels.drawing.methods.design import design_batch
from fewlabels.drawing.methods.osumc import osumc_batch
from fewlabels.drawing.passes.sifting import Scorer
from fewlabels.drawing.pilots.stratified import stratified_pilot
from fewlabels.drawing.request import Choice, Drawn, DrawRequest, check_request
from fewlabels.drawing.steering import survey_outlook
from fewlabels.drawing.targets import focus_matrix, target_matrix
from fewlabels.pool.blocks import Offer, row_costs
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.stats.arrays import Integers
from fewlabels.stats.scores import score_matrix

__all__ = ["DrawRequest", "Drawn", "draw"]


class _Meter:
    """Progress over passes whose number is not known beforehand. It never goes back."""

    def __init__(self, report: Progress | None) -> None:
        self._report, self._shown = report, 0.0

    def span(self, start: float, end: float) -> Progress:
        return lambda done: self.show(start + (end - start) * done)

    def show(self, share: float) -> None:
        if self._report and share > self._shown:
            self._shown = share
            self._report(share)


def draw(
    pool: Pool, source: Source, history: History, request: DrawRequest, progress: Progress | None = None
) -> Drawn:
    """Items come in random order, or under `design` the most useful first. Raises PoolError."""
    check_request(request, pool.model)
    source, meter = source.head(pool.dataset_rows), _Meter(progress)
    paid_for = np.sort(np.concatenate([history.measured_positions, history.pending_positions]))
    withheld = np.sort(np.concatenate([paid_for, history.barred_positions]))
    offer = Offer(pool, withheld, request.caps.cost)
    notices: tuple[str, ...] = ()
    if request.kind == "optimal":
        choice, notices = _optimal(source, offer, history, request, paid_for, meter)
    elif request.stratify_by is None:
        choice = simple_pilot(source, offer, request, _stream(request, withheld), meter.span(0, 0.9))
    else:
        seed = _stream(request, withheld)
        choice = stratified_pilot(source, offer, request, request.stratify_by, seed, meter.span(0, 0.9))

    cost = None
    if pool.model.cost is not None:
        charges = row_costs(pool.model, choice.rows)[~np.isin(choice.positions, paid_for)]
        # The order of a sum moves its last digit, which must not take it past the cap.
        cost = min(math.fsum(charges), request.caps.cost)
    meter.show(1.0)
    return Drawn(**vars(choice), cost=cost, notices=notices + _notices(request, choice, paid_for))


def _optimal(
    source: Source, offer: Offer, history: History, request: DrawRequest, paid_for: Integers, meter: _Meter
) -> tuple[Choice, tuple[str, ...]]:
    pool = offer.pool
    if request.focus is not None:
        focus_matrix(pool, request.focus)  # A mistyped name is refused before any pass.
    stages = meter.span(0, 0.2), meter.span(0.2, 0.4)
    outlook = survey_outlook(pool, source, history, as_paper=request.method == "osumc", stages=stages)
    if request.method == "design":

        def stage(number: int) -> Progress:
            return meter.span(0.95 - 0.55 * 0.7**number, 0.95 - 0.55 * 0.7 ** (number + 1))

        return design_batch(source, offer, outlook, history, request, stage), outlook.notices

    target = target_matrix(pool, outlook.curve.basis, outlook.phi, request)
    scorer = Scorer(outlook.curve, score_matrix(target, outlook.phi), per_cost=request.spend is not None)
    progress = meter.span(0.4, 0.9)
    if request.method == "osumc":
        offer = Offer(pool, np.unique(history.barred_positions).astype(np.int64))
        seed = _stream(request, np.sort(history.measured_positions))
        return osumc_batch(source, offer, outlook, scorer, request, paid_for, seed, progress), outlook.notices
    seed = _stream(request, offer.withheld)
    return scored_batch(source, offer, outlook, scorer, request, seed, progress), outlook.notices


def _stream(request: DrawRequest, taken: Integers) -> int:
    """The batch's own 64-bit seed.

    People give every batch the same seed. With the same random numbers, the rows that one batch passed
    over would be passed over again, and their stated chances would be wrong.
    """
    digest = hashlib.sha256(f"{request.seed} {request.kind} ".encode() + taken.astype("<i8").tobytes())
    return int.from_bytes(digest.digest()[:8], "little")


def _notices(request: DrawRequest, choice: Choice, paid_for: Integers) -> tuple[str, ...]:
    notices = []
    draws = int(choice.draws.sum())
    if (
        request.size
        and draws < request.size
        and not (request.method == "poisson" and request.kind == "optimal")
    ):
        notices.append(f"The money left pays for only {draws:,} of the {request.size:,} rows asked for.")
    if request.spend and draws == request.max_rows:
        notices.append(f"The batch stops at the limit of {draws:,} rows, so some money may be left.")
    if known := int(np.isin(choice.positions, paid_for).sum()):
        notices.append(f"{known:,} of the rows drawn are measured or pending already, and need no more work.")
    if request.method == "design" and choice.efficiency is None:
        notices.append(
            "These rows are too few to estimate every term that matters, so no efficiency is given."
        )
    return tuple(notices)
