"""A bundle of each format opens in every later release. Never change one that is kept."""

import gzip
import json
from pathlib import Path

import pytest

from tests.release.freeze import RELEASES
from tests.release.test_promises import assert_asks_on, assert_still_holds
from tests.service.questions.judged import draw
from tests.service.studies.bundled import opened

KEPT = sorted((Path(__file__).parent / "bundles").glob("*.fewlabels"))


@pytest.mark.parametrize("path", KEPT, ids=lambda path: path.stem)
def test_a_kept_bundle_opens_whole_and_goes_on(lab, path):
    study = opened(lab, path.read_bytes())
    for part, then in json.loads(path.with_suffix(".json").read_text()).items():
        assert_still_holds(then, study.get(part), part, set())
    study.measure(draw(study, 10, seed=4))
    assert study.answer("auc")["rows_measured"] == 93


@pytest.mark.parametrize(
    "path", sorted(RELEASES.glob("*/*.fewlabels")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_a_releases_bundle_gives_the_answers_of_its_server(lab, path):
    kept = json.loads(gzip.decompress(path.with_suffix(".json.gz").read_bytes()))
    study, there = opened(lab, path.read_bytes()), f"/v1/studies/{kept['asking_ids'][0]}"
    answers = {one: then for one, then in kept["answers"].items() if one.startswith(f"{there}/questions/")}
    assert len(answers) == 10
    for one, then in answers.items():
        assert_still_holds(then, study.get(one.removeprefix(there)), one, {"study_id"})
    assert_asks_on(study)
