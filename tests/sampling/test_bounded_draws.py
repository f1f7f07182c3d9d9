"""The draw that scores few rows, on pools that are made to count as large."""

from dataclasses import replace

import numpy as np
import pytest

from fewlabels.glm.families import FAMILIES
from fewlabels.pool import lengths
from fewlabels.sampling import distinct_rows
from fewlabels.sampling.draw import draw
from fewlabels.sampling.passes import bounded
from fewlabels.sampling.passes.sifting import sift
from fewlabels.sampling.request import DrawRequest
from fewlabels.sampling.rules import Scoring, inclusion
from tests.sampling.studies import make_study, number_table, respond, synthetic_study

ROWS = 60_000


@pytest.fixture
def sieves(monkeypatch):
    """Each use of the bounded pass, with what came through."""
    used, sift_bounded = [], bounded.BoundedPass.sift

    def recording(self, uniforms, sieve):
        used.append((self, uniforms, sieve, sifted := sift_bounded(self, uniforms, sieve)))
        return sifted

    for module in (bounded, distinct_rows):
        monkeypatch.setattr(module, "LARGE_POOL_ROWS", ROWS // 2)
    monkeypatch.setattr("fewlabels.stats.sampling.LOW_IN_STRETCH", ROWS)
    monkeypatch.setattr(bounded, "MOST_SHARE_READ", 0.5)
    monkeypatch.setattr(bounded.BoundedPass, "sift", recording)
    return used


def untidy_study(family, slope=0.3, **options):
    """With heavy tails, missing values, and rows that are measured or barred."""
    random = np.random.default_rng(5)
    x = random.standard_t(6, size=(ROWS, 3)) + random.normal(size=(ROWS, 1))
    responses = respond(family, slope * x.mean(axis=1), random)
    x[::500, 0] = np.nan
    others = {name: random.uniform(1, 2, ROWS) for name in options.values() if isinstance(name, str)}
    study = make_study(number_table(x * [1, 50, 0.1] + 1, **others), family, responses, **options)
    study = study.after("pilot", size=300)
    return replace(study, barred=np.setdiff1d(np.arange(1, 400), study.measured))


@pytest.mark.parametrize(
    ("family", "options", "request_"),
    [
        ("linear", {}, {"criterion": "L"}),
        ("logistic", {}, {}),
        ("logistic", {"intercept": False}, {"method": "poisson"}),
        ("poisson", {}, {"focus": ["x1"]}),
    ],
)
def test_the_same_rows_come_through_as_when_all_are_scored(sieves, family, options, request_):
    study = untidy_study(family, **options)
    drawn = study.draw(size=200, seed=1, **request_)
    own, uniforms, sieve, sifted = sieves[-1]
    whole = sift(own.source, own.offer, own.scorer, uniforms, sieve, None)
    assert sifted.rows == whole.rows and np.array_equal(sifted.positions, whole.positions)
    assert sifted.scores == pytest.approx(whole.scores, rel=1e-4)
    assert sifted.total_score == pytest.approx(whole.total_score, rel=2 * bounded.TOTAL_ERROR)
    everything = study.source.take(np.arange(ROWS))
    assert (own.scorer.exact.scores(everything) <= own.ceilings[own.lengths.grades]).all()
    assert drawn.rows == study.source.take(drawn.positions)


@pytest.mark.parametrize("method", ["sample", "poisson"])
def test_rows_are_drawn_as_often_as_the_rule_says(sieves, method):
    study, seeds = untidy_study("logistic", slope=1), range(60)
    batches = study.draws(seeds, size=2000, method=method)
    assert len(sieves) >= len(seeds)
    everything = study.source.take(np.arange(ROWS))
    offered = ~np.isin(np.arange(ROWS), [*study.measured, *study.barred])
    chances = np.mean([inclusion(one.rule, everything, np.arange(ROWS)) for one in batches[:6]], axis=0)
    counts = np.bincount(np.concatenate([one.positions for one in batches]), minlength=ROWS)
    assert not counts[~offered].any()
    rising = np.flatnonzero(offered)[np.argsort(chances[offered])]
    for group in [
        *np.array_split(rising, 8),
        rising[-200:],
        np.flatnonzero(offered & ~study.encoded.eligible),
    ]:
        expected = len(seeds) * chances[group].sum()
        assert abs(counts[group].sum() - expected) < 4 * np.sqrt(expected)


def test_an_excluded_sentinel_is_neither_drawn_nor_in_the_way(sieves, monkeypatch):
    monkeypatch.setattr("fewlabels.pool.tiling.REUSE_FROM_ROWS", ROWS // 2)
    x = np.random.default_rng(0).normal(size=(ROWS, 3))
    x[7, 1] = -99_999
    study, excluded = make_study(number_table(x)), np.array([3, 7])
    history = replace(study.history, barred_positions=excluded, excluded_positions=excluded)
    drawn = draw(study.pool, study.source, history, DrawRequest("optimal", size=100))
    own, uniforms, sieve, sifted = sieves[-1]
    assert own.scorer.curve.tiling.turn is not None and sifted.rows == ROWS - 2
    assert np.array_equal(
        sifted.positions, sift(own.source, own.offer, own.scorer, uniforms, sieve, None).positions
    )
    assert not np.isin(drawn.positions, excluded).any()


@pytest.mark.parametrize(
    ("family", "options", "request_"),
    [
        ("logistic", {}, {"method": "osumc"}),
        ("logistic", {"cost": "price"}, {}),
        ("poisson", {"exposure": "hours"}, {}),
        ("linear", {}, {"size": 40_000}),
    ],
)
def test_every_row_is_scored_where_no_tight_bound_is_known(sieves, family, options, request_):
    assert len(untidy_study(family, **options).draw(**{"size": 200} | request_).positions) > 150
    assert not sieves


def test_every_row_is_scored_where_the_subsample_cannot_tell_the_total(sieves, monkeypatch):
    monkeypatch.setattr(bounded, "TOTAL_ERROR", 1e-5)
    study = untidy_study("logistic")
    rule = study.draw(size=200).rule
    scores = Scoring.from_json(rule["scoring"]).scores(study.source.take(np.arange(ROWS)))
    scores[[*study.measured, *study.barred]] = 0
    assert not sieves
    assert rule["slope"] * scores.sum() == pytest.approx(200 * (1 - distinct_rows.UNIFORM_SHARE), rel=1e-5)


def test_a_grade_is_a_close_bound_on_a_length():
    norms = np.geomspace(0.26, 2e5, 5000)
    ratios = lengths.LONGEST[lengths.grades_of((norms**2).astype(np.float32))] / norms
    assert ratios.min() > 1 and ratios.max() < 1.06


@pytest.mark.parametrize("family", [one for one in FAMILIES.values() if one.information_peak is not None])
def test_information_never_rises_away_from_its_peak(family):
    eta = np.linspace(-30, 30, 601)
    steps = np.diff(np.log(family.draw_information(eta, 20.0)))
    assert (steps * np.sign(family.information_peak - (eta[1:] - 0.05)) > -1e-9).all()


def test_below_100_000_rows_a_seed_gives_the_batch_of_the_first_release():
    study = synthetic_study("logistic", 99_999, 4, pilot=200)
    assert study.draw(size=6, seed=1).positions.tolist() == [87056, 35624, 87819, 13053, 94947, 79452]
    assert study.draw(size=6, seed=1, method="poisson").positions.tolist() == [
        87056,
        35624,
        87819,
        13053,
        79452,
    ]
