"""A bundle of each format opens in every later release. Never change one that is kept."""

import json
from pathlib import Path

import pytest

from tests.release.test_promises import assert_still_holds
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
