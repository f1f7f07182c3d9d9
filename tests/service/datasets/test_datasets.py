import gzip
import io

import pytest
from sqlalchemy import func, select

from fewlabels.store.schema import batch_items, blobs, study_rows, uploads
from tests.lab import answer, ids_of, open_lab, problem, synthetic_table

SMALL = "id,dose,solvent\n0123,1.5,water\n123,2.5,MeOH\nNA,,water\n"
SMALL_ROWS = [
    {"row_id": "0123", "covariates": {"dose": 1.5, "solvent": "water"}},
    {"row_id": "123", "covariates": {"dose": 2.5, "solvent": "MeOH"}},
    {"row_id": "NA", "covariates": {"dose": None, "solvent": "water"}},
]


def stored(lab, table):
    with lab.context.database.connect() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def test_a_dataset_comes_back_as_it_was_sent(lab):
    dataset = lab.upload(SMALL, name="Small")
    assert (dataset["name"], dataset["rows"], dataset["id_column"]) == ("Small", 3, "id")
    assert dataset["columns"] == [
        {"name": "dose", "type": "number", "missing": 1},
        {"name": "solvent", "type": "category", "missing": 0},
    ]
    assert lab.get(f"/v1/datasets/{dataset['id']}") == dataset
    assert lab.get(f"/v1/datasets/{dataset['id']}/rows")["items"] == SMALL_ROWS


@pytest.mark.parametrize(
    "sent",
    [
        {"files": {"file": ("Plate 7.csv", SMALL)}},
        {
            "content": gzip.compress(SMALL.encode()),
            "headers": {"Content-Type": "application/x-www-form-urlencoded"},
        },
        {"json": [{"id": row["row_id"], **row["covariates"]} for row in SMALL_ROWS]},
        {"content": iter([SMALL[:7].encode(), SMALL[7:].encode()])},
    ],
    ids=["multipart", "gzip as a form", "json", "chunked"],
)
def test_the_content_tells_the_format(sqlite_lab, sent):
    dataset = answer(sqlite_lab.http.post("/v1/datasets", **sent), 201)
    assert dataset["name"] == ("Plate 7" if "files" in sent else "dataset")
    assert sqlite_lab.get(f"/v1/datasets/{dataset['id']}/rows")["items"] == SMALL_ROWS


def test_a_cut_or_mislabelled_form_stores_nothing(sqlite_lab):
    http = sqlite_lab.http
    cut = f'--b\r\nContent-Disposition: form-data; name="file"\r\n\r\n{SMALL}'
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    problem(http.post("/v1/datasets", content=cut, headers=headers), 400, "malformed_request")
    extra = http.post("/v1/datasets", files={"file": SMALL}, data={"id_column": "dose"})
    assert "id_column" in problem(extra, 422, "invalid_request")["detail"]
    assert sqlite_lab.get("/v1/datasets")["total"] == 0


def test_next_leads_through_every_row_across_chunks(lab):
    dataset = lab.upload("x\n" + "".join(f"{n}\n" for n in range(70_000)))
    page, seen = {"next": f"/v1/datasets/{dataset['id']}/rows?limit=3000&offset=60000"}, []
    while page["next"]:
        page = lab.get(page["next"])
        seen += [(item["row_id"], item["covariates"]["x"]) for item in page["items"]]
    assert seen == [(str(n + 1), n) for n in range(60_000, 70_000)]


def test_a_refused_or_dry_upload_leaves_nothing(lab):
    refused = problem(lab.http.post("/v1/datasets", content="id,x\nA1,1\nA2,2\nA1,3\n"), 422, "invalid_table")
    assert refused["errors"][0]["value"] == "A1"
    problem(lab.http.post("/v1/datasets", content=f"id,x\n{'a' * 3000},1\nb,2\n"), 422, "invalid_table")
    dry = answer(lab.http.post("/v1/datasets?dry_run=true", content=SMALL), 200)
    assert (dry["id"], dry["rows"], dry["dry_run"]) == (None, 3, True)
    assert (lab.get("/v1/datasets")["total"], stored(lab, blobs), stored(lab, uploads)) == (0, 0, 0)
    assert not list(lab.context.scratch_dir.iterdir())


def test_options_override_guesses(sqlite_lab):
    content = "Probe;x;plate\na;1,234;1\nb;5,678;2\n"
    problem(sqlite_lab.http.post("/v1/datasets?types=plate", content=content), 422, "invalid_request")
    dataset = sqlite_lab.upload(content, id_column="Probe", decimal=",", types="plate:category")
    first = sqlite_lab.get(f"/v1/datasets/{dataset['id']}/rows")["items"][0]
    assert first == {"row_id": "a", "covariates": {"x": 1.234, "plate": "1"}}


def test_deleting_measurements_needs_confirmation(lab):
    study = lab.synthetic_study()
    study.record("r1", 2.0)
    dataset_path = f"/v1/datasets/{study.body['dataset_id']}"
    for path in (study.path, dataset_path):
        assert "confirm=true" in problem(lab.http.delete(path), 409, "confirmation_needed")["detail"]
    assert study.progress["measured"] == 1
    assert lab.http.delete(dataset_path, params={"confirm": True}).status_code == 204
    problem(lab.http.get(study.path), 404, "not_found")
    assert stored(lab, blobs) == stored(lab, study_rows) == 0


def test_a_study_without_measurements_is_deleted_at_once(lab):
    study = lab.synthetic_study()
    batch, other = study.draw(), lab.synthetic_study().draw(size=7)
    assert lab.http.delete(study.path).status_code == 204
    problem(lab.http.get(f"/v1/batches/{batch['id']}"), 404, "not_found")
    assert lab.get("/v1/datasets")["total"] == 2
    assert (stored(lab, batch_items), stored(lab, study_rows)) == (1, 7)
    assert lab.get(f"/v1/batches/{other['id']}") == other


def test_appended_rows_join_the_pool_with_their_new_level(lab):
    study = lab.synthetic_study(rows=40)
    study.measure(study.draw(size=40))
    before = study.fit()
    rows_path = f"/v1/datasets/{study.body['dataset_id']}/rows"
    more = "Solvent , ID,z,x\nAcOH,n1,1,0.5\nAcOH,n2,2,1.5\nwater,n3,,1\n"
    assert answer(lab.http.post(rows_path, content=more, params={"dry_run": True}), 200)["rows"] == 43
    assert (study.get()["pool_rows"], stored(lab, blobs)) == (40, 1)

    assert "solvent[AcOH]" in " ".join(answer(lab.http.post(rows_path, content=more), 200)["notices"])
    grown = study.get()
    assert (grown["pool_rows"], grown["rows_outside_model"]) == (43, 1)
    assert set(grown["terms"]) == {*study.body["terms"], "solvent[AcOH]"}
    assert sorted(ids_of(study.draw("optimal", 3))) == ["n1", "n2", "n3"]
    assert study.fit(revision=before["revision"]) == before
    assert (
        problem(lab.http.post(rows_path, content=more), 422, "invalid_table")["errors"][0]["column"] == "id"
    )
    assert lab.get(rows_path)["total"] == 43


def test_appended_rows_go_on_with_the_numbering(sqlite_lab):
    dataset = sqlite_lab.upload("x\n1\n2\n")
    path = f"/v1/datasets/{dataset['id']}/rows"
    answer(sqlite_lab.http.post(path, content="x\n7\n"), 200)
    assert sqlite_lab.get(path)["items"][-1] == {"row_id": "3", "covariates": {"x": 7}}


def test_a_file_is_not_appended_twice_to_a_dataset_without_ids(lab):
    table = synthetic_table(60).mask(synthetic_table(60) == 0)
    path = f"/v1/datasets/{lab.upload(table[:20].to_csv(index=False))['id']}/rows"

    def append(rows, **params):
        return lab.http.post(path, content=rows.to_csv(index=False), params=params)

    assert answer(append(table[20:23]), 200)["rows"] == 23
    for again, place in [(table[20:23], "21 to 23"), (table[20:23][::-1], "21 to 23"), (table, "1 to 20")]:
        assert f"as its rows {place}" in problem(append(again), 422, "invalid_table")["detail"]
    assert answer(append(table[21:24]), 200)["rows"] == 26
    assert answer(append(table[20:23], force=True), 200)["rows"] == 29


def test_a_column_name_is_no_longer_than_a_request_can_give(sqlite_lab, monkeypatch):
    def table(length):
        return synthetic_table(30)[["x", "z"]].rename(columns={"z": "n" * length})

    assert "n" * 500 in sqlite_lab.study(sqlite_lab.upload(table(500))).body["terms"]
    refused = sqlite_lab.http.post("/v1/datasets", content=table(501).to_csv())
    assert "has 501 characters" in problem(refused, 422, "invalid_table")["detail"]
    # As an earlier release stored it.
    monkeypatch.setattr("fewlabels.tables.dataset.LONGEST_NAME", 501)
    dataset = sqlite_lab.upload(table(501))
    refused = sqlite_lab.http.post("/v1/studies", json={"dataset_id": dataset["id"], "family": "linear"})
    assert "has 501 characters" in problem(refused, 422, "invalid_request")["detail"]
    sqlite_lab.study(dataset, covariates=["x"]).draw(size=5)


def test_each_limit_names_its_setting(tmp_path):
    limits = {
        "max_bytes": 20_000,
        "max_rows": 200,
        "max_terms": 4,
        "max_batch_size": 5,
        "max_json_bytes": 500,
    }
    with open_lab(tmp_path, **limits) as lab:
        dataset = lab.upload(synthetic_table(150)[["x", "z", "solvent"]])
        study = lab.study(dataset, covariates=["x"])
        more = synthetic_table(210).iloc[150:][["x", "z", "solvent"]].to_csv()
        refusals = [
            ("MAX_BYTES", lab.http.post("/v1/datasets", content=io.BytesIO(b"x\n" * 20_000))),
            ("MAX_BYTES", lab.http.post("/v1/datasets", content=gzip.compress(b"x\n" + b"1" * 10**6))),
            ("MAX_ROWS", lab.http.post(f"/v1/datasets/{dataset['id']}/rows", content=more)),
            (
                "MAX_TERMS",
                lab.http.post("/v1/studies", json={"dataset_id": dataset["id"], "family": "linear"}),
            ),
            ("MAX_BATCH_SIZE", study.post("/batches", kind="pilot", size=6)),
            ("MAX_JSON_BYTES", study.post("/claims", holder="x" * 499)),
            ("MAX_JSON_DEPTH", lab.http.post("/v1/studies", content="[" * 200)),
        ]
    for setting, response in refusals:
        assert f"FEWLABELS_{setting}" in problem(response, 413, "limit_exceeded")["detail"]
