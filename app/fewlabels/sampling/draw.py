"""Drawing a batch: check the request, and hand over to the method."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fewlabels.chunks.chunk import Progress
from fewlabels.chunks.source import Source
from fewlabels.pool.history import History
from fewlabels.pool.pool import Pool
from fewlabels.sampling.aim import Aim
from fewlabels.sampling.meter import Meter
from fewlabels.sampling.method import Method, Task
from fewlabels.sampling.methods import method_of
from fewlabels.sampling.notices import repeat_notices, suspect_notices
from fewlabels.sampling.request import Choice, Drawn, DrawRequest
from fewlabels.sampling.request_checks import check_request
from fewlabels.sampling.steering import SteeringCache
from fewlabels.stats.arrays import Integers, among_rising


def draw(
    pool: Pool,
    source: Source,
    history: History,
    request: DrawRequest,
    progress: Progress | None = None,
    others: Sequence[tuple[Pool, History]] = (),
    caches: Sequence[SteeringCache | None] = (),
    aim: Aim | None = None,
) -> Drawn:
    """Items come in random order, or under `design` the most useful first. Raises PoolError.

    `others` are further responses to serve. The rows still come from `pool`. `caches` are one for each
    response, or none. An `aim` takes the place of the method's own scores.
    """
    for its_pool, _ in [(pool, history), *others]:
        check_request(request, its_pool)
    source, places = source.head(pool.dataset_rows), caches or [None] * (1 + len(others))
    further = (
        Task(its, source, past, request, Meter(None), cache)
        for (its, past), cache in zip(others, places[1:], strict=True)
    )
    task = Task(pool, source, history, request, Meter(progress), places[0], tuple(further))
    method = method_of(request.kind, request.method)
    choice, notices = (
        (aim.choose(task, independent=not method.exact_size), ()) if aim else method.choose(task)
    )
    if request.where:
        choice = replace(choice, rule=choice.rule | {"where": request.where})
    cost, is_paid = None, among_rising(choice.positions, task.paid_for)
    if pool.frame.cost is not None:
        charges = pool.frame.costs(choice.rows)[~is_paid]
        # The order of a sum moves its last digit, which must not take it past the cap.
        cost = min(math.fsum(charges), request.caps.cost)
    notices = (*suspect_notices(pool, history, choice), *notices, *repeat_notices(pool, choice.rows))
    task.meter.show(1.0)
    return Drawn(
        **vars(choice), cost=cost, notices=notices + _notices(method, task, choice, choice.positions[is_paid])
    )


def _notices(method: Method, task: Task, choice: Choice, paid_for: Integers) -> tuple[str, ...]:
    request = task.request
    taken = np.concatenate([one.history.taken_positions for one in (task, *task.others)])
    notices = []
    draws = int(choice.draws.sum())
    if request.size and draws < request.size and method.exact_size:
        notices.append(f"The money left pays for only {draws:,} of the {request.size:,} rows asked for.")
    if request.spend and draws == request.max_rows:
        notices.append(f"The batch stops at the limit of {draws:,} rows, so some money may be left.")
    if known := int((~np.isin(paid_for, taken)).sum()):
        notices.append(f"{known:,} of the rows drawn are measured or pending already, and need no more work.")
    return (*notices, *method.closing_notices(choice))
