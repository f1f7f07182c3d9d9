import json
import math

import numpy as np
import pyarrow as pa
import pytest

from fewlabels.chunks.source import Source
from fewlabels.errors import PoolError
from fewlabels.pool.building import build_pool, extend_pool
from fewlabels.pool.default_covariates import default_covariates
from fewlabels.pool.model import Interaction, Log, Model, Plain, Power
from fewlabels.pool.pool import Pool
from fewlabels.tables import Column
from tests.sampling.studies import WORKSPACE, chunked_source, columns_of, make_study

TABLE = pa.table(
    {
        "x": [1.0, 2.0, 3.0, 4.0],
        "solvent": ["THF", "MeOH", "DMF", "THF"],
        "base": ["KOH", "KOH", "CsF", "CsF"],
        "dry": [True, False, True, True],
    }
)


def terms_of(*covariates, **options):
    return make_study(TABLE, covariates=covariates, **options).pool.terms


def test_each_kind_of_term_has_its_name_and_value():
    covariates = [Plain("solvent"), Plain("dry"), Power("x", 2), Log("x"), Interaction(("x", "dry"))]
    study = make_study(TABLE, covariates=covariates)
    assert study.pool.terms == (
        "(Intercept)",
        "solvent[MeOH]",
        "solvent[THF]",
        "dry",
        "x^2",
        "log(x)",
        "x:dry",
    )
    assert study.pool.reference_levels == {"solvent": "DMF"}
    np.testing.assert_allclose(study.encoded.x[1], [1, 1, 0, 0, 4, math.log(2), 0])
    np.testing.assert_allclose(study.encoded.x[3], [1, 0, 1, 1, 16, math.log(4), 4])


def test_without_an_intercept_the_first_category_keeps_every_level():
    terms = terms_of(Plain("base"), Plain("solvent"), intercept=False)
    assert terms == ("base[CsF]", "base[KOH]", "solvent[MeOH]", "solvent[THF]")


def test_an_interaction_drops_a_reference_level_only_beside_its_main_effect():
    slopes = Interaction(("x", "base"))
    assert terms_of(slopes)[1:] == ("x:base[CsF]", "x:base[KOH]")
    assert terms_of(Plain("x"), slopes)[1:] == ("x", "x:base[KOH]")


def test_names_stay_unique_when_a_column_looks_like_a_term():
    table = pa.table({"x": [1.0, 2.0], "x^2": [5.0, 7.0]})
    assert make_study(table, covariates=[Plain("x^2"), Power("x", 2)]).pool.terms[1:] == ("x^2", "x^2 #2")


def test_one_row_is_encoded_as_it_is_among_many():
    study = make_study(pa.concat_tables([TABLE] * 20))
    for position in range(4):
        alone = study.pool.encode(study.source.take([position]))
        np.testing.assert_array_equal(alone.x[0], study.encoded.x[position])


def test_rows_are_left_out_counted_and_explained():
    rows = [
        ({}, None),
        ({"x": None}, "'x' is missing"),
        ({"x": 0.0}, "no log"),
        ({"x": 1e90}, "'x^2' overflows"),
        ({"days": 0.0}, "exposure 'days'"),
        ({"price": -1.0}, "cost 'price'"),
        ({"site": None}, "'site' is missing"),
        ({"site": "only here", "x": None}, "'x' is missing"),
    ]
    records = [{"x": 2.0, "days": 3.0, "price": 1.0, "site": "a"} | change for change, _ in rows]
    covariates = [Log("x"), Power("x", 2), Plain("site")]
    table = pa.Table.from_pylist(records)
    study = make_study(table, "poisson", covariates=covariates, exposure="days", cost="price")
    assert (study.pool.size, study.pool.left_out) == (1, 7)
    assert study.pool.terms == ("(Intercept)", "log(x)", "x^2")
    assert "2 rows are left out of the model because 'x' is missing." in study.pool.notices
    assert study.encoded.eligible.tolist() == [True] + [False] * 7
    assert not study.encoded.x[1:].any()
    assert study.encoded.offset[0] == pytest.approx(math.log(3))
    for at, (_, reason) in enumerate(rows):
        found = [why for why, _ in study.pool.faults_in(table.slice(at, 1))[1]]
        assert not found if reason is None else reason in found[0]


def test_an_unknown_level_is_not_eligible():
    pool = make_study(TABLE).pool
    row = {"x": 1, "solvent": "water", "base": "KOH", "dry": True}
    assert not pool.encode(pa.Table.from_pylist([row])).eligible[0]
    assert "'water' is not a level of 'solvent'" in pool.encoding.why_ineligible(pa.Table.from_pylist([row]))


def test_a_stored_pool_comes_back_the_same():
    covariates = [Plain("solvent"), Plain("base"), Log("x"), Power("x", 3), Interaction(("solvent", "dry"))]
    pool = make_study(TABLE, covariates=covariates).pool
    stored = Pool.from_json(json.loads(json.dumps(pool.to_json(), allow_nan=False, sort_keys=True)))
    assert (stored, stored.key) == (pool, pool.key)


def test_appended_levels_join_without_changing_the_reference():
    more = pa.table({"x": [5.0, None], "solvent": ["Acetone", "THF"], "base": ["KOH"] * 2, "dry": [True] * 2})
    before = make_study(TABLE).pool
    source = chunked_source(pa.concat_tables([TABLE, more]), [4, 2])
    after = extend_pool(before, source, max_terms=50, max_levels=9)
    assert set(after.terms) - set(before.terms) == {"solvent[Acetone]"}
    assert after.reference_levels == before.reference_levels
    assert (after.size, after.left_out) == (5, 1)
    kept = [after.terms.index(term) for term in before.terms]
    np.testing.assert_array_equal(after.encode(TABLE).x[:, kept], before.encode(TABLE).x)


def test_unusable_columns_are_left_out_by_default():
    blank = pa.nulls(4, pa.float64())
    table = pa.table({"late": [1.0, 1, 1, 2], "flat": [7.0, None, 7, 7], "blank": blank, "y": [1.0, 2, 3, 4]})
    columns = [*columns_of(table), Column("note", "text"), Column("day", "date")]
    covariates, notices = default_covariates(chunked_source(table, [3, 1]), columns, {"y"})
    assert covariates == (Plain("late"),)
    for notice, word in zip(notices, ("constant", "empty", "free text", "dates"), strict=True):
        assert word in notice


@pytest.mark.parametrize(
    ("model", "code", "words"),
    [
        (Model("linear", (Plain("solvnt"),)), "invalid_request", "Did you mean 'solvent'"),
        (Model("linear", (Log("base"),)), "invalid_request", "needs a number"),
        (Model("linear", (Plain("x"), Power("x", 1))), "invalid_request", "twice"),
        (Model("linear", (Interaction(("x", "x")),)), "invalid_request", "use a power"),
        (Model("linear", (), exposure="x"), "invalid_request", "Only a poisson"),
        (Model("poisson", (), exposure="base"), "invalid_request", "must be a number"),
        (Model("linear", (), intercept=False), "invalid_request", "no terms"),
        (Model("linear", (Plain("solvent"),)), "limit_exceeded", "limit of 2 levels"),
        (Model("linear", (Plain("x"), Plain("dry"), Log("x"))), "limit_exceeded", "4 terms"),
    ],
)
def test_a_bad_model_is_refused_with_its_cause(model, code, words):
    with pytest.raises(PoolError, match=words) as caught:
        build_pool(Source.in_memory(TABLE, WORKSPACE), columns_of(TABLE), model, max_terms=3, max_levels=2)
    assert caught.value.code == code


def test_a_pool_with_no_eligible_row_says_why():
    with pytest.raises(PoolError, match="No row is eligible.*no log"):
        make_study(pa.table({"x": [-1.0, 0.0]}), covariates=[Log("x")])
