"""Texts, images and links, and the predictions that reviewers are not shown."""

from io import BytesIO

import pandas as pd
import pytest

from tests.lab import answer, ids_of, open_lab, problem
from tests.service.bench.people import seen_by
from tests.service.questions.judged import F1, draw, judged_study

PATHS = {
    "plain": "cats/one.PNG",
    "linked": "inner.png",
    "climbs": "../secret.png",
    "leaves": "outer.png",
    "through": "out/secret.png",
    "sibling": "../images-private/secret.png",
    "loops": "loop.png",
    "folder": "cats",
    "missing": "none.png",
    "script": "drawing.svg",
    "url": "https://images.test/one.png",
    "blank": None,
}


@pytest.fixture
def study(tmp_path):
    folder = tmp_path / "images"
    for name in ("images/cats/one.PNG", "images/drawing.svg", "secret.png", "images-private/secret.png"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(name)
    links = {"inner.png": "cats/one.PNG", "outer.png": "../secret.png", "out": "..", "loop.png": "loop.png"}
    for name, target in links.items():
        (folder / name).symlink_to(target)
    paths = pd.Series(PATHS | {"absolute": str(tmp_path / "secret.png")}).rename_axis("id")
    with open_lab(tmp_path, image_dir=folder) as lab:
        dataset = lab.upload(pd.DataFrame({"photo": paths, "copy": paths, "x": range(len(paths))}))
        yield lab.study(dataset, None, measures="yes_no", display={"Photo": "image"})


def image(study, row_id, column="photo"):
    return study.lab.http.get(f"{study.path}/image", params={"row_id": row_id, "column": column})


def change(study, **fields):
    return study.lab.http.patch(study.path, json=fields)


def test_only_an_image_under_the_folder_is_served(study):
    for row_id in ("plain", "linked"):
        served = image(study, row_id)
        assert (served.text, served.headers["content-type"]) == ("images/cats/one.PNG", "image/png")
    for row_id in [*list(PATHS)[2:], "absolute", "no such row"]:
        problem(image(study, row_id), 404, "not_found")
    assert "`display`" in problem(image(study, "plain", "copy"), 404, "not_found")["detail"]


def test_an_image_is_for_those_who_may_read_its_cell(study):
    lead, limited = seen_by(study, "lead", "admin"), seen_by(study, "limited", only=True)
    problem(image(study, "plain"), 401, "unauthorized")
    problem(image(limited, "plain"), 403, "forbidden")
    lead.draw(size=1, where={"id": ["plain"]})
    answer(change(lead, second_share=1), 200)
    assert image(limited, "plain").is_success
    answer(change(lead, shown_columns=["x"]), 200)
    problem(image(limited, "plain"), 403, "forbidden")
    assert image(lead, "plain").is_success


def test_the_id_may_be_the_path(study):
    lab = study.lab
    named = lab.study(
        lab.upload("id,x\ninner.png,1\nb.png,2\n"), None, measures="yes_no", display={"id": "image"}
    )
    assert image(named, "inner.png", "id").text == "images/cats/one.PNG"


def test_display_is_checked_kept_and_cleared(lab):
    study = lab.synthetic_study(display={"Solvent": "image"})
    assert study.get()["display"] == {"solvent": "image"}
    assert "FEWLABELS_IMAGE_DIR" in problem(image(study, "r1", "solvent"), 404, "not_found")["detail"]
    for wrong in ({"nothing": "text"}, {"x": "image"}, {"solvent": "video"}):
        problem(change(study, display=wrong), 422, "invalid_request")

    def policy():
        return lab.http.get(f"/studies/{study.id}/bench").headers["content-security-policy"]

    assert "img-src 'self' https: http:;" in policy()
    assert answer(change(study, display={}), 200)["display"] is None
    assert "img-src 'self';" in policy()
    assert [one["note"] for one in study.get("/history")["items"]] == ["display: none"]


def test_a_prediction_under_evaluation_is_shown_only_by_choice(sqlite_lab):
    study, http = judged_study(sqlite_lab, F1 | {"versus": "grade"}), sqlite_lab.http
    batch = draw(study, 20)

    def shown():
        sheet = pd.read_csv(BytesIO(http.get(f"/v1/batches/{batch['id']}/worksheet").content))
        lines = http.get(f"/studies/{study.id}/bench/entries", params={"row_id": ids_of(batch)[0]}).text
        asked = {"score", "grade", "site"}
        at_bench = {name for name in asked if f"<dt>{name}</dt>" in lines}
        assert at_bench == asked & set(sheet) == asked & set(study.claim()["items"][0]["covariates"])
        return at_bench

    assert shown() == {"site"}
    study.measure(ids_of(batch)[10:])
    assert {"score", "grade"} <= set(pd.read_csv(BytesIO(http.get(f"{study.path}/export").content)))
    answer(change(study, shown_columns=["score"]), 200)
    assert shown() == {"score"}
