from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from fewlabels.service.base import turns
from fewlabels.service.base.lookup import fetch
from fewlabels.store.database import Database
from fewlabels.store.schema import studies
from tests.lab import answer, open_lab, problem
from tests.servers import wait_until


@contextmanager
def locked_by_another_process(database_url, study):
    database = Database(database_url)
    try:
        with database.write() as connection:
            fetch(connection, studies, study.id, lock=True)
            yield
    finally:
        database.close()


def test_a_post_to_a_locked_study_gives_up_and_can_be_sent_again(database_url, tmp_path):
    with open_lab(tmp_path, database_url, lock_seconds=0.2) as lab:
        study = lab.synthetic_study()
        row = {"row_id": study.draw()["items"][0]["row_id"], "value": 1.5}
        with locked_by_another_process(database_url, study):
            for refused in study.send(row), study.post("/claims", size=1):
                assert "Nothing was stored" in problem(refused, 503, "busy")["detail"]
                assert refused.headers["Retry-After"]
        assert answer(study.send(row), 200)["accepted"] == 1


def test_posts_behind_a_locked_study_leave_connections_and_threads_to_others(postgres, tmp_path, monkeypatch):
    monkeypatch.setattr(turns, "STUCK_SECONDS", 0)
    waiting = turns.MOST_BEHIND_STUCK + 1
    with postgres.empty_schema() as url, open_lab(tmp_path, url) as lab, ThreadPoolExecutor(50) as threads:
        study, other = lab.synthetic_study(), lab.synthetic_study()
        items = study.draw(size=waiting + 3)["items"]
        with locked_by_another_process(url, study):
            posts = [threads.submit(study.send, {"row_id": item["row_id"], "value": 1}) for item in items]
            wait_until(lambda: sum(post.done() for post in posts) == 3)
            assert other.measure(other.draw())["accepted"] == 30
            assert lab.get("/healthz")
        assert sorted(post.result().status_code for post in posts) == [200] * waiting + [503] * 3
        assert study.progress["measured"] == waiting
