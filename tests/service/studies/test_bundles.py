import io
import json
from zipfile import ZIP_DEFLATED, ZipFile

import pyarrow as pa
import pytest
from sqlalchemy import func, select

from fewlabels.service.access.tokens import create_token
from fewlabels.store.bundles import CARRIED
from fewlabels.store.schema import metadata
from fewlabels.tables.chunks import as_stream
from tests.lab import open_lab, problem
from tests.service.questions.judged import draw
from tests.service.studies.bundled import answers_of, bundle_of, opened, untidy_study


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    with open_lab(tmp_path_factory.mktemp("first")) as lab:
        study = lab.synthetic_study(rows=60)
        study.measure(study.draw(size=20))
        return bundle_of(study)


def members(bundle):
    with ZipFile(io.BytesIO(bundle)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def changed(bundle, name, change):
    """None leaves the member out."""
    parts = members(bundle)
    parts[name] = change(parts[name])
    with ZipFile(file := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        for one, data in parts.items():
            if data is not None:
                archive.writestr(one, data)
    return file.getvalue()


def setting(**cells):
    return lambda text: "".join(json.dumps(json.loads(line) | cells) + "\n" for line in text.splitlines())


def is_empty(lab):
    with lab.context.database.connect() as connection:
        return not any(
            connection.scalar(select(func.count()).select_from(one)) for one in metadata.sorted_tables
        )


def test_a_study_moves_to_postgres_and_back_and_goes_on_alike(sqlite_lab, postgres, tmp_path):
    home = untidy_study(sqlite_lab)
    with postgres.empty_schema() as url, open_lab(tmp_path / "away", url) as lab:
        away = opened(lab, bundle_of(home))
        back = opened(sqlite_lab, bundle_of(away))
        assert away.body == away.get() and len({home.id, away.id, back.id}) == 3
        assert answers_of(home) == answers_of(away) == answers_of(back)
        batches = [draw(study, 25, seed=9) for study in (home, away, back)]
        assert batches[0]["items"] == batches[1]["items"] == batches[2]["items"]
        for study, batch in zip((home, away, back), batches, strict=True):
            study.measure(batch)
        assert home.answer("auc") == away.answer("auc") == back.answer("auc")


def test_it_holds_one_study_and_nothing_of_the_server(sqlite_lab):
    other, study = sqlite_lab.synthetic_study(name="Another"), sqlite_lab.synthetic_study()
    other.draw()
    study.draw(size=3)
    claim = study.claim(3)
    token, secret = create_token(sqlite_lab.context, "lead", "admin")
    sqlite_lab.http.headers["Authorization"] = f"Bearer {secret}"
    text = b"".join(members(bundle := bundle_of(study)).values()).decode("latin-1")
    assert study.id in text
    assert not [
        one for one in (secret, token.id, claim["id"], other.id, other.body["dataset_id"]) if one in text
    ]
    copy, again = (opened(sqlite_lab, bundle, headers={"Idempotency-Key": "k"}) for _ in range(2))
    assert copy.id == again.id and len(copy.claim(3)["items"]) == 3


def test_each_table_is_carried_or_known_to_stay_behind():
    behind = {name for name in metadata.tables.keys() - CARRIED if not name.startswith("webhook")}
    assert behind == {"uploads", "claims", "draws", "tokens", "sign_ins", "receipts", "digests"}


def test_only_those_who_see_everything_take_one(sqlite_lab):
    study = sqlite_lab.synthetic_study(shown_columns=["x"])
    secrets = {
        (role, its): create_token(sqlite_lab.context, role, role, its)[1]
        for role, its in [("admin", None), ("viewer", None), ("technician", None), ("admin", study.id)]
    }
    taken = [sqlite_lab.http.get(f"{study.path}/bundle", auth=("", one)) for one in secrets.values()]
    assert [one.status_code for one in taken] == [200, 200, 403, 403]


def test_a_damaged_one_is_refused_whole(lab, bundle):
    middle = len(bundle) // 3
    for damaged in (
        b"id,x\n1,2\n",
        bundle[:-40],
        bundle[:middle] + bytes(20) + bundle[middle + 20 :],
        changed(bundle, "events.jsonl", lambda _: None),
        changed(bundle, "events.jsonl", setting(value="high")),
        changed(bundle, "events.jsonl", setting(batch_id="ba_unknown")),
        changed(bundle, "pools.jsonl", lambda _: b""),
        changed(bundle, "study_rows.jsonl", lambda _: b""),
        changed(bundle, "blobs/0.data", lambda data: data[:-100]),
        changed(bundle, "chunks.jsonl", setting(rows=59)),
        changed(bundle, "chunks.jsonl", setting(blob_id=None, location='{"url": "rows.parquet"}')),
    ):
        assert (
            "damaged"
            in problem(lab.http.post("/v1/bundles", content=damaged), 422, "unreadable_file")["detail"]
        )
    later = changed(bundle, "bundle.json", setting(format="9999"))
    assert (
        "newer release"
        in problem(lab.http.post("/v1/bundles", content=later), 422, "unreadable_file")["detail"]
    )
    assert is_empty(lab)


def test_an_oversized_one_is_refused_before_it_is_inflated(tmp_path, bundle):
    zeros = as_stream(pa.table({"x": pa.repeat(0.0, 100_000)}), "lz4")
    limits = {"max_bytes": 10**6, "max_json_bytes": 10**5, "max_workbook_memory": 10**5, "max_rows": 59}
    with open_lab(tmp_path, **limits) as lab:
        for large, setting_name in (
            (changed(bundle, "events.jsonl", lambda _: b" " * 10**6), "MAX_BYTES"),
            (changed(bundle, "events.jsonl", lambda _: b" " * 200_000), "MAX_JSON_BYTES"),
            (changed(bundle, "blobs/0.data", lambda _: bytes(200_000)), "MAX_WORKBOOK_MEMORY"),
            (
                changed(changed(bundle, "datasets.jsonl", setting(rows=9)), "blobs/0.data", lambda _: zeros),
                "MAX_WORKBOOK_MEMORY",
            ),
            (bundle, "MAX_ROWS"),
        ):
            assert len(large) < 50_000
            assert (
                setting_name
                in problem(lab.http.post("/v1/bundles", content=large), 413, "limit_exceeded")["detail"]
            )
        assert is_empty(lab)
