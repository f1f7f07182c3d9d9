"""What an excluded row holds changes nothing."""

import numpy as np
import pytest

from fewlabels.pool import blocks
from tests.lab import answer, ids_of, problem, synthetic_table


def study_without(lab, table, family, held, row_id="r7"):
    """The row holds `held` in x and is excluded; a pilot is measured."""
    covariates = table[["x", "z", "solvent"]].copy()
    covariates.loc[row_id, "x"] = held
    study = lab.study(lab.upload(covariates), family, table[family], real_values={"x": [-9999]})
    answer(study.post("/exclusions", row_ids=[row_id]), 200)
    study.measure(study.draw("pilot", 60, seed=1))
    return study


def next_steps(study):
    """Forecasts, then a batch by each method."""
    steps = [study.get("/forecast", method=method) for method in ("sample", "design")]
    for method in ("design", "sample", "poisson", "osumc"):
        batch = study.draw("optimal", 30, method=method, seed=2)
        steps.append((batch["efficiency"], [(one["row_id"], one["probability"]) for one in batch["items"]]))
    return steps


@pytest.mark.parametrize(("family", "rows"), [("linear", 2000), ("logistic", 2000), ("poisson", 34_000)])
def test_datasets_that_differ_in_an_excluded_row_give_the_same_batches(sqlite_lab, family, rows):
    table = synthetic_table(rows)
    ordinary, coded = (next_steps(study_without(sqlite_lab, table, family, held)) for held in (0.1, -9999))
    assert ordinary == coded


def test_a_level_that_only_an_excluded_row_holds_draws_nothing_towards_it(sqlite_lab):
    table, drawn = synthetic_table(2000)[["x", "solvent"]], []
    for level in ("water", "xylene"):
        table.loc["r7", "solvent"] = level
        study = sqlite_lab.study(sqlite_lab.upload(table))
        answer(study.post("/exclusions", row_ids=["r7"]), 200)
        drawn.append(
            [set(ids_of(study.draw("optimal", 30, method=one, seed=1))) for one in ("sample", "design")]
        )
    assert drawn[0] == drawn[1]


def test_a_design_is_as_precise_as_if_the_row_had_never_been_there(sqlite_lab):
    table = synthetic_table(2000)[["x", "z"]]
    clean = sqlite_lab.study(sqlite_lab.upload(table[:-1]))
    table.iloc[-1, 0] = -1e90
    coded = sqlite_lab.study(sqlite_lab.upload(table))
    answer(coded.post("/exclusions/suspects"), 200)
    wanted, drawn = (study.draw("optimal", 40, method="design") for study in (clean, coded))
    assert (set(ids_of(drawn)), drawn["efficiency"]) == (
        set(ids_of(wanted)),
        pytest.approx(wanted["efficiency"]),
    )


def test_restoring_a_row_brings_back_the_batch_of_the_whole_pool(sqlite_lab):
    untouched, restored = sqlite_lab.synthetic_study(), sqlite_lab.synthetic_study()
    answer(restored.post("/exclusions", row_ids=["r1"]), 200)
    answer(
        sqlite_lab.http.post(f"/v1/batches/{restored.draw('optimal', 5)['id']}/cancellation", json={}), 200
    )
    answer(restored.post("/restorations", row_ids=["r1"]), 200)
    assert restored.draw("optimal", 20, seed=3)["items"] == untouched.draw("optimal", 20, seed=3)["items"]


def test_with_every_row_excluded_the_pool_is_exhausted(sqlite_lab):
    study = sqlite_lab.synthetic_study(rows=20)
    answer(study.post("/exclusions", row_ids=list(study.truth.index)), 200)
    problem(study.post("/batches", kind="optimal", size=5), 409, "pool_exhausted")


@pytest.mark.parametrize("held", [0.1, -9999])
def test_a_large_pool_keeps_its_tiles_when_ordinary_rows_are_excluded(sqlite_lab, monkeypatch, held):
    table, tiled, as_tiles = synthetic_table(34_000), [], blocks.as_tiles
    monkeypatch.setattr(blocks, "as_tiles", lambda z: tiled.append(z.shape[1]) or as_tiles(z))

    def batches(reuse_from):
        monkeypatch.setattr("fewlabels.pool.tiling.REUSE_FROM_ROWS", reuse_from)
        study = study_without(sqlite_lab, table, "logistic", held)
        study.get("/forecast")
        tiled.clear()
        answer(study.post("/exclusions", row_ids=["r100", "r200", "r300"]), 200)
        drawn = [study.draw("optimal", 50, method=method, seed=2) for method in ("sample", "design")]
        return drawn, round(sum(tiled) / 34_000)

    (sample, design), tilings = batches(reuse_from=0)
    (exact_sample, exact_design), exact_tilings = batches(reuse_from=np.inf)
    assert (tilings, exact_tilings) == (0, 1)
    assert ids_of(sample) == ids_of(exact_sample)
    chances = [[item["probability"] for item in batch["items"]] for batch in (sample, exact_sample)]
    assert chances[0] == pytest.approx(chances[1], rel=1e-5)
    assert len(set(ids_of(design)) & set(ids_of(exact_design))) >= 48
    assert design["efficiency"] == pytest.approx(exact_design["efficiency"], abs=2e-3)
