"""A change of model in the midst of other work loses nothing, whichever commits first."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from fewlabels.service.batches import new_batches
from fewlabels.service.measurements import accepting
from fewlabels.service.studies import appends, changes
from tests.lab import answer, ids_of, problem
from tests.service.studies.refits import (
    ORACLES,
    assert_refits,
    change,
    exported,
    patch,
    untidy_study,
    untidy_table,
)

TABLE = untidy_table()
WITH_PURITY = ["x", "z", "solvent", "purity"]
WITH_A_PURITY = {"purity": {"min": 0}}


@pytest.fixture
def meanwhile(monkeypatch):
    """Runs a rival request to its end, once, just after a step that is done without the study's lock."""

    def arrange(module, step, rival):
        original, rivals = getattr(module, step), [rival]

        def interrupted(*arguments, **options):
            result = original(*arguments, **options)
            if rivals:
                with ThreadPoolExecutor(1) as other_thread:
                    other_thread.submit(rivals.pop()).result(timeout=60)
            return result

        monkeypatch.setattr(module, step, interrupted)

    return arrange


def append(study, prefix="new"):
    rows = TABLE.drop(columns=list(ORACLES))[:50].rename(index=lambda row_id: prefix + row_id)
    return answer(
        study.lab.http.post(f"/v1/datasets/{study.body['dataset_id']}/rows", content=rows.to_csv()), 200
    )


def test_a_draw_starts_again_under_the_new_model(lab, meanwhile):
    study = untidy_study(lab)
    meanwhile(new_batches, "_choose", lambda: change(study, where=WITH_A_PURITY))
    batch = study.draw(size=60, seed=1)
    assert TABLE["purity"][ids_of(batch)].notna().all()
    study.measure(batch)
    assert exported(study)["weight"].sum() == pytest.approx(TABLE["purity"].count())


def test_a_post_is_checked_against_the_model_that_it_is_stored_under(lab, meanwhile):
    study = untidy_study(lab)
    meanwhile(accepting, "check_lines", lambda: change(study, family="poisson"))
    problem(study.send({"row_id": "r1", "value": 2.5}), 422, "invalid_measurements")
    waiting = next(one for one in ids_of(study.draw(seed=1)) if TABLE["purity"].isna()[one])
    meanwhile(accepting, "check_lines", lambda: change(study, where=WITH_A_PURITY))
    assert "stored" in study.record(waiting, 3)["notices"][0]
    assert exported(study)["value"].to_dict() == {waiting: 3}


def test_a_change_sees_a_value_that_came_while_it_read_the_dataset(lab, meanwhile):
    study = untidy_study(lab)
    meanwhile(changes, "propose", lambda: study.record("r1", 0))
    assert "'r1'" in problem(patch(study, transform="log"), 422, "invalid_request")["detail"]
    assert (study.get()["transform"], study.progress["measured"]) == (None, 1)


def test_an_append_and_a_change_both_hold_in_either_order(lab, meanwhile):
    study, whole = untidy_study(lab), TABLE["purity"].count() + TABLE["purity"][:50].count()
    meanwhile(appends, "_extend_pools", lambda: change(study, covariates=WITH_PURITY))
    append(study)
    assert (study.get()["covariates"], 650 - study.get()["rows_outside_model"]) == (WITH_PURITY, whole)
    meanwhile(changes, "propose", lambda: append(study, "later"))
    assert change(study, covariates=["x"])["pool_rows"] == 700


def test_changes_draws_posts_and_appends_at_once(lab):
    study = untidy_study(lab)

    def remodel():
        for turn in range(6):
            change(study, covariates=WITH_PURITY[: 4 - turn % 2])

    def draw_and_measure():
        drawn = [one for _ in range(3) for one in ids_of(study.draw(size=6))]
        values = {one: TABLE["linear"][one.removeprefix("new")] for one in drawn}
        for row_id, value in values.items():
            study.record(row_id, value)
        return values

    with ThreadPoolExecutor(5) as threads:
        works = (
            remodel,
            lambda: change(study, transform="log"),
            lambda: append(study),
            *2 * [draw_and_measure],
        )
        *_, one, other = [future.result() for future in [threads.submit(work) for work in works]]
    assert exported(study)["value"].to_dict() == pytest.approx(one | other)
    assert (study.get()["transform"], study.get()["pool_rows"], study.progress["spent"]) == ("log", 650, 36)
    assert_refits(study, "np.log(value) ~ x + z + solvent")
