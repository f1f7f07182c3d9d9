"""What was released keeps working, and what it stored keeps opening."""

import gzip
import json
import subprocess
from typing import get_args

import httpx
import pytest

from fewlabels import kinds
from tests.lab import LabStudy, open_lab
from tests.release import program_1_1, program_2_0
from tests.release.freeze import RELEASES
from tests.release.program import run_program
from tests.release.surface import present_names, promised_names
from tests.servers import Server
from tests.service.studies.refits import assert_refits, change

each_release = pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda path: path.name)
# Advice is no part of what was stored.
MAY_IMPROVE = {"warnings", "notices", "reason"}


INTERVALS = {"ci_low", "ci_high", "p_value", "ratio_low", "ratio_high"}
FIGURES = INTERVALS | {"estimate", "std_error", "ratio", "covariance"}


def corrected_since(release, path, kept):
    """The fields of a stored answer that were wrong, and the query that still asks what it asked."""
    if release.name == "2.0.0" and "/mean?by" in path:
        # Assisted means of skewed amounts missed too often, so their guesses and intervals have changed.
        return FIGURES | {"equivalent_random_rows"}, {}
    if release.name == "2.0.0" and "/confusion/" in path:
        # A cell's interval could pass the share of the rows that are predicted so.
        return INTERVALS, {}
    if not release.name.startswith("1."):
        return set(), {}
    if "/mean" in path:
        # With limits under a logarithm, the mean was the model's geometric one.
        return (FIGURES | {"basis"} if "arsenic" in path else INTERVALS), {}
    if "estimator=weighted" in path:
        # Rows chosen by `design` after a random batch pulled the estimate their way.
        has_design = kept["study_id"] in path
        # Intervals took no account of skew, and were about the pool without saying so.
        return (FIGURES if has_design else INTERVALS), {"scope": "pool"}
    return set(), {}


def assert_still_holds(then, now, place, corrected):
    """An answer may have gained fields since."""
    if isinstance(then, dict):
        for key in then.keys() - corrected - (MAY_IMPROVE if "/history" not in place else set()):
            assert_still_holds(then[key], now[key], f"{place}.{key}", corrected)
    elif isinstance(then, list):
        for number, pair in enumerate(zip(then, now, strict=True)):
            assert_still_holds(*pair, f"{place}[{number}]", corrected)
    else:
        assert now == (pytest.approx(then, rel=1e-6, abs=1e-12) if isinstance(then, float) else then), place


def assert_asks_on(study):
    """One row from the stored reserve, and then an aimed batch."""
    _, reading, _ = program_2_0.STUDIES[study.get("")["measures"]]
    for size in (1, 20):
        items = study.post("/batches", size=size).json()["items"]
        study.send(*({"row_id": one["row_id"], "value": reading(int(one["row_id"][1:]))} for one in items))
    for question in study.get("/questions")["items"]:
        found = study.answer(question["name"])
        assert found["rows_measured"] == 124 or question["where"]
        assert all(one["ci_low"] <= one["estimate"] <= one["ci_high"] for one in found["items"])


def test_no_name_that_a_released_manual_shows_is_gone():
    assert len(promised_names()) > 500 and promised_names() - present_names() == set()


def test_the_programs_written_for_earlier_releases_run(tmp_path):
    with Server(tmp_path) as server:
        study_id, token = run_program(server, tmp_path)
        with server.client(token) as http:
            assert http.get(f"/v1/studies/{study_id}").json()["progress"]["unmeasurable"] == 1
            further_id = program_1_1.run_program(server, token)
            assert http.get(f"/v1/studies/{further_id}/agreement").json()["settled"] == 1
            program_1_1.run_assisted_program(server, token)
            asked = [
                http.get(f"/v1/studies/{one}/questions").json()["items"]
                for one in program_2_0.run_program(server, token)
            ]
    assert {one["kind"] for questions in asked for one in questions} == set(get_args(kinds.Question))


@each_release
@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_a_stored_study_opens_whole_and_goes_on(release, kind, tmp_path, request):
    dump, kept = (gzip.decompress((release / f"{kind}.{part}.gz").read_bytes()) for part in ("dump", "json"))
    if kind == "sqlite":
        url = str(tmp_path / "stored.db")
        (tmp_path / "stored.db").write_bytes(dump)
    else:
        postgres = request.getfixturevalue("postgres")
        url = postgres.new_database()
        subprocess.run([postgres.programs / "psql", "--set=ON_ERROR_STOP=1", url], input=dump, check=True)
    kept = json.loads(kept)
    with open_lab(tmp_path, url) as lab:
        lab.http.headers["Authorization"] = f"Bearer {kept['token']}"
        for path, answer in kept["answers"].items():
            corrected, query = corrected_since(release, path, kept)
            assert_still_holds(
                answer, now := lab.get(str(httpx.URL(path).copy_merge_params(query))), path, corrected
            )
            # The README's script cuts the first field out of the text.
            assert next(iter(now)) == next(iter(answer))
        for study_id in kept.get("asking_ids", []):
            assert_asks_on(LabStudy(lab, {"id": study_id}, None))
        study = LabStudy(lab, {"id": kept["study_id"]}, None)
        assert study.record(study.draw("optimal", 3)["items"][0]["row_id"], 2)["accepted"] == 1
        [correction] = [
            one for one in study.get("/history", limit=1000)["items"] if one["action"] == "corrected"
        ]
        first, *_ = study.get("/history", row_id=correction["row_id"])["items"]
        assert study.get("/submissions")["items"][-1]["rows"] == 40
        study.post("/retractions", submission_id=correction["submission_id"], reason="It was right")
        [standing] = study.get("/row", row_id=correction["row_id"])["measurements"]
        assert standing["value"] == first["value"] != correction["value"]
        assert study.post("/responses", name="purity", family="linear").status_code == 201
        earlier = study.post("/responses/purity/requeue").json()["items"]
        study.send(
            *({"row_id": one["row_id"], "value": at % 7} for at, one in enumerate(earlier)), response="purity"
        )
        assert study.fit(response="purity", estimator="weighted")["rows_measured"] == len(earlier) > 90

        then = study.fit(estimator="weighted")
        change(study, family="linear", covariates=["dose", "solvent"], reference_levels={"solvent": "AcOH"})
        assert_refits(study, "value ~ dose + C(solvent, Treatment('AcOH'))")
        assert study.record(study.draw("optimal", 3)["items"][0]["row_id"], 2.5)["accepted"] == 1
        assert study.fit(estimator="weighted", revision=then["revision"]) == then
