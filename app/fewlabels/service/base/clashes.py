"""Slow work is done outside any transaction, and done again if its premises changed meanwhile."""

import random
import time
from collections.abc import Callable
from typing import TypeVar

from fewlabels.service.base.context import Context
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.work import Job

T = TypeVar("T")

TRIES = 50


class Clash(Exception):
    """Another request committed first."""


def retrying(context: Context, subject_id: str, work: Callable[[], T]) -> T:
    # Taking turns within a process leaves one rival per process, not one per request.
    with context.turns.take(subject_id):
        return until_no_clash(work)


def retrying_in_queue(context: Context, job: Job, work: Callable[[], T]) -> T:
    """For heavy work. Those who wait for their turn hold no place."""
    with (
        context.work.behind(context.turns.lock(job.study_id), job),
        context.work.place(job),
    ):
        return until_no_clash(work)


def until_no_clash(work: Callable[[], T]) -> T:
    """For work that seldom clashes, and must not wait for its turn."""
    for _ in range(TRIES):
        try:
            return work()
        except Clash:
            time.sleep(random.uniform(0, 0.02))
    raise Refusal("interrupted", "Other requests kept changing the same rows. Nothing was stored; try again.")
