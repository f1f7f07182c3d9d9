import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack

from fewlabels.service.base.right_of_way import RightOfWay
from fewlabels.service.measurements import measurements
from tests.lab import synthetic_table


def test_an_upload_pauses_for_a_post(lab, monkeypatch):
    study, take = lab.synthetic_study(), measurements.take
    lab.context.right_of_way = RightOfWay(seconds=600)
    has_begun, go = threading.Event(), threading.Event()

    def slow_take(*arguments):
        has_begun.set()
        go.wait()
        return take(*arguments)

    monkeypatch.setattr(measurements, "take", slow_take)
    with ThreadPoolExecutor(2) as threads:
        post = threads.submit(study.record, "r1", 10.0)
        has_begun.wait()
        upload = threads.submit(lab.upload, synthetic_table())
        is_paused = not wait([upload], 0.5).done
        go.set()
    assert is_paused and post.result()["accepted"] == 1 and upload.result()["rows"] == 300


def test_a_post_that_is_stuck_loses_its_right_of_way():
    way = RightOfWay(seconds=0.01)
    with ThreadPoolExecutor(1) as thread, way.hold():
        assert wait([thread.submit(way.give_way)], 60).done


def test_nothing_gives_way_to_a_post_that_came_later(monkeypatch):
    way, is_waiting = RightOfWay(seconds=600), threading.Event()
    pause = way._changed.wait
    monkeypatch.setattr(way._changed, "wait", lambda seconds: is_waiting.set() or pause(seconds))
    with ThreadPoolExecutor(1) as thread, ExitStack() as later:
        with way.hold():
            giving = thread.submit(way.give_way)
            is_waiting.wait()
            later.enter_context(way.hold())
        assert wait([giving], 60).done
