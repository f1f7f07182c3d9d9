import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest

from fewlabels.errors import PoolError
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.memo import Memo
from fewlabels.service.base.work import MOST_BYTES, Job, WorkQueue
from fewlabels.service.fits import fits
from fewlabels.service.rows.row_results import Result
from tests.lab import answer, open_lab, problem
from tests.servers import wait_until


class Jobs(ExitStack):
    """Jobs that keep their place until they are ended."""

    def __init__(self, queue):
        super().__init__()
        self.queue, self.started, self._ends = queue, [], {}
        self._threads = self.enter_context(ThreadPoolExecutor(20))
        self.callback(lambda: [end.set() for end in self._ends.values()])

    def add(self, name, study, size=0):
        end, waiting = self._ends.setdefault(name, threading.Event()), self.queue.waiting

        def work():
            with self.queue.place(Job(study, size)):
                self.started.append(name)
                end.wait()

        future = self._threads.submit(work)
        wait_until(lambda: name in self.started or self.queue.waiting > waiting or future.done())
        return future

    def end(self, name, then):
        self._ends[name].set()
        wait_until(lambda: then in self.started)


def test_a_study_gets_half_the_places_and_half_the_waiting_room():
    with Jobs(WorkQueue(width=4, most_waiting=4)) as jobs:
        for name in "abcd":
            jobs.add(name, "greedy")
        with pytest.raises(Refusal, match="FEWLABELS_MAX_WAITING"):
            jobs.add("e", "greedy").result()
        for name in "fghi":
            jobs.add(name, name)
        assert jobs.started == list("abfg")
        with pytest.raises(Refusal):
            jobs.add("j", "another").result()
        jobs.end("a", then="c")
        jobs.end("f", then="h")
        assert jobs.started == list("abfgch")


def test_large_jobs_take_turns_in_order_while_small_ones_pass():
    with Jobs(WorkQueue(width=8, most_waiting=8)) as jobs:
        for name, size in ("a", 0.4), ("b", 5), ("c", 0.4), ("d", 0.001):
            jobs.add(name, name, size * MOST_BYTES)
        assert jobs.started == ["a", "d"]
        jobs.end("a", then="b")
        assert "c" not in jobs.started
        jobs.end("b", then="c")


def test_work_with_the_last_place_does_not_wait_for_a_twin_that_has_none():
    queue = WorkQueue(width=1, most_waiting=4)
    memo = Memo(4, queue=queue)
    with ThreadPoolExecutor(1) as thread:
        with queue.place(Job("a")):
            twin = thread.submit(memo.get, "key", lambda: "the twin's")
            wait_until(lambda: queue.waiting == 1)
            assert memo.get("key", lambda: "ours") == "ours"
        assert twin.result() == "ours"


@pytest.mark.parametrize(("code", "tries"), [("fit_failed", 1), ("cluster_unavailable", 3)])
def test_a_failure_is_kept_unless_its_cause_may_pass(code, tries):
    memo, tried = Memo(4), []

    def fail():
        tried.append(code)
        raise PoolError(code, "No.")

    for _ in range(3):
        with pytest.raises(PoolError) as raised:
            memo.get("key", fail)
        assert (raised.value.code, raised.value.detail) == (code, "No.")
    assert len(tried) == tries and memo.peek("key") is None


def test_a_memo_is_bounded_by_bytes_and_by_count():
    memo = Memo(10, megabytes=1)
    for key in range(5):
        memo.put(key, {"nested": [np.zeros(50_000)]})
    assert [key for key in range(5) if memo.peek(key)] == [3, 4]
    memo.put("floats", [[float(at) for at in range(1000)] for _ in range(100)])
    assert memo.peek("floats") and not memo.peek(4)
    for key in range(20):
        memo.put(key, "small")
    assert sum(memo.peek(key) is not None for key in [*range(20), "floats"]) == 10


def test_an_offer_that_would_crowd_out_the_rest_is_declined():
    memo = Memo(10, megabytes=8)
    memo.offer("small", {at: Result({1: 0.5}) for at in range(100)})
    memo.offer("large", {at: Result({1: 0.5}) for at in range(2000)})
    assert memo.peek("small") and not memo.peek("large")


@pytest.fixture
def slow_fits(monkeypatch, trusted_model):
    """The revisions fitted so far, and the event that lets fits end."""
    revisions, go, fit_snapshot = [], threading.Event(), fits.fit_snapshot

    def slow(context, study, snapshot, options):
        if options.variance == "robust":
            revisions.append(options.revision)
            assert go.wait(120)
        return fit_snapshot(context, study, snapshot, options)

    monkeypatch.setattr(fits, "fit_snapshot", slow)
    yield revisions, go
    go.set()


def test_readers_of_a_slow_fit_share_it_and_hold_up_nobody(tmp_path, slow_fits):
    revisions, go = slow_fits
    with open_lab(tmp_path, max_waiting=120) as lab, ThreadPoolExecutor(61) as threads:
        study, other = lab.synthetic_study(), lab.synthetic_study()
        for each in study, other:
            each.measure(each.draw())

        def read():
            return lab.http.get(f"{study.path}/fit?variance=robust")

        try:
            readers = [threads.submit(read) for _ in range(58)]
            wait_until(lambda: lab.context.work.waiting == 57 and revisions)
            for number in range(3):
                study.measure(study.draw(size=1))
                readers.append(threads.submit(read))
                wait_until(lambda number=number: lab.context.work.waiting == 58 + number)
            refused = read()
            assert problem(refused, 503, "busy") and refused.headers["Retry-After"] == "2"
            assert lab.get("/healthz") and other.fit()["rows_measured"] == 30
        finally:
            go.set()
        assert [answer(one.result(), 200)["rows_measured"] for one in readers[-3:]] == [33] * 3
        assert all(one.result().status_code == 200 for one in readers)
    assert revisions == [1, 4]


def test_a_fit_that_fails_is_tried_once_at_each_revision(sqlite_lab, slow_fits):
    revisions, go = slow_fits
    go.set()
    study = sqlite_lab.synthetic_study()
    for _ in range(2):
        study.measure(study.draw(size=1))
        for _ in range(3):
            problem(sqlite_lab.http.get(f"{study.path}/fit?variance=robust"), 409, "too_few_measurements")
    assert revisions == [1, 2]
