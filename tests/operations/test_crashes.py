from datetime import timedelta

import pyarrow as pa
import pytest
from sqlalchemy import insert, update

from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.stamps import now
from fewlabels.service.batches import background_draws as draws
from fewlabels.service.datasets.uploads import uploading
from fewlabels.service.upkeep.sweeping import sweep
from fewlabels.store import schema
from fewlabels.tables import ROW_ID
from tests.lab import answer
from tests.operations.crashes import crash, is_swept
from tests.servers import wait_until

LONG_AGO = now() - timedelta(hours=1)


def test_kill_9_loses_nothing_acknowledged(database_url, tmp_path):
    measurements, batches = crash(tmp_path, database_url, times=2)
    assert measurements and batches


def test_a_live_upload_is_spared_and_a_swept_one_cannot_publish(lab):
    context = lab.context
    with uploading(context, "ds_1") as upload:
        upload.add([pa.table({ROW_ID: ["a"]})])
        sweep(context)
        assert not is_swept(context.database)
        with context.database.write() as connection:
            connection.execute(update(schema.uploads).values(alive_at=LONG_AGO))
        sweep(context)
        assert is_swept(context.database)
        with pytest.raises(Refusal, match="stalled"), context.database.write() as connection:
            upload.publish(connection)


def test_a_draw_whose_server_died_ends_as_interrupted(lab):
    study = lab.synthetic_study()
    with lab.context.database.write() as connection:
        dead = {
            "id": "dr_1",
            "study_id": study.id,
            "status": "running",
            "progress": 0.4,
            "alive_at": LONG_AGO,
        }
        connection.execute(insert(schema.draws), dead)
    draw = lab.get("/v1/draws/dr_1")
    assert (draw["status"], draw["problem"]["code"]) == ("failed", "interrupted")


def test_a_draw_that_was_given_up_delivers_no_batch(lab, monkeypatch):
    study, ended = lab.synthetic_study(), []
    run = draws._run
    monkeypatch.setattr(draws, "_run", lambda *arguments: ended.append(run(*arguments)))
    with lab.context.turns.take(study.id):
        started = answer(
            study.post("/batches", headers={"Prefer": "respond-async"}, kind="pilot", size=5), 202
        )
        monkeypatch.setattr(draws, "ago", lambda _: now() + timedelta(hours=1))
        assert lab.get(f"/v1/draws/{started['id']}")["status"] == "failed"
    wait_until(lambda: ended)
    assert (study.get("/batches")["total"], study.progress["spent"]) == (0, 0)
