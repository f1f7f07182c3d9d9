"""One batch for two models that want different rows."""

import json
from dataclasses import replace

import numpy as np
import pytest

from fewlabels.errors import PoolError
from fewlabels.pool.model import Plain
from fewlabels.sampling.draw import draw
from fewlabels.sampling.request import DrawRequest
from fewlabels.sampling.rules import inclusion
from tests.sampling.studies import VARIANCE, make_study, number_table, plain_scores, respond, standardised

ROWS = 600
RANDOM = np.random.default_rng(3)
X = RANDOM.standard_t(5, size=(ROWS, 4)) * [1, 1000, 0.01, 1]
TABLE = number_table(X)
ONE = make_study(TABLE, covariates=[Plain("x0")])
OTHER = make_study(TABLE, covariates=[Plain("x1"), Plain("x2"), Plain("x3")], source=ONE.source)


def draw_both(one=ONE, other=OTHER, **request):
    asked = DrawRequest("optimal", responses=["one", "other"], **request)
    return draw(one.pool, one.source, one.history, asked, None, [(other.pool, other.history)])


def test_chances_follow_the_summed_relative_variance():
    counts = make_study(
        TABLE, "poisson", respond("poisson", 0.3 * X[:, 3], RANDOM), [Plain("x3")], ONE.source
    )
    counts = counts.after("pilot", size=100)
    drawn = draw_both(replace(ONE, measured=counts.measured, responses=X[:, 0]), counts, size=30)
    beta = drawn.rule["scoring"]["others"][0]["coefficients"]
    squares = [
        plain_scores(standardised(x), variances, np.arange(ROWS)) ** 2
        for x, variances in [
            (ONE.encoded.x, np.ones(ROWS)),
            (counts.encoded.x, VARIANCE["poisson"](counts.encoded.x @ beta)),
        ]
    ]
    scores = np.sqrt(sum(one / one.mean() for one in squares))
    free = np.setdiff1d(np.arange(ROWS), counts.measured)
    single = 0.9 * scores / scores[free].sum() + 0.1 / len(free)
    assert drawn.probabilities == pytest.approx(single[drawn.positions], rel=1e-4)
    assert inclusion(json.loads(json.dumps(drawn.rule)), TABLE, np.arange(ROWS)) == pytest.approx(
        30 * single, rel=1e-4
    )


@pytest.mark.parametrize("method", ["poisson", "osumc"])
def test_rows_come_as_often_as_the_rule_says(method):
    batches = [draw_both(size=60, method=method, seed=seed) for seed in range(100)]
    chances = inclusion(batches[0].rule, TABLE, np.arange(ROWS))
    seen = np.bincount(np.concatenate([batch.positions for batch in batches]), minlength=ROWS)
    for part in np.array_split(np.argsort(chances), 4):
        assert abs(seen[part].sum() - 100 * chances[part].sum()) < 4 * np.sqrt(100 * chances[part].sum())


@pytest.mark.parametrize("criterion", ["A", "D"])
def test_a_design_serves_both_and_its_efficiency_is_no_boast(criterion):
    def loss(study, positions):
        x = standardised(study.encoded.x)[positions]
        inverse = np.linalg.inv(x.T @ x)
        return np.trace(inverse) if criterion == "A" else np.linalg.det(inverse) ** (1 / len(inverse))

    request = {"size": 30, "method": "design", "criterion": criterion}
    alone = [study.draw(**request).positions for study in (ONE, OTHER)]

    def relative(positions):
        return np.mean(
            [loss(one, positions) / loss(one, own) for one, own in zip((ONE, OTHER), alone, strict=True)]
        )

    both = draw_both(**request)
    assert len(set(both.positions)) == 30
    assert relative(both.positions) < min(
        *map(relative, alone), relative(np.union1d(alone[0][:15], alone[1][:15]))
    )
    assert 0.97 / relative(both.positions) < both.efficiency <= 1 / relative(both.positions)


def test_a_refusal_names_the_response():
    with pytest.raises(PoolError, match="For other: .*'x0'"):
        draw_both(size=5, focus=["x0"])
    with pytest.raises(PoolError, match="one response"):
        draw_both(size=5, method="assisted")
