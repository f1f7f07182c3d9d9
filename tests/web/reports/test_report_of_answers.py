"""The report of a study that asks questions."""

import re

from fewlabels.schemas.questions import QuestionAnswer
from fewlabels.service.access.tokens import create_token
from tests.lab import answer
from tests.service.questions.judged import F1, TABLE, TRUTH, draw, judged_study
from tests.web.reports.test_report import assert_says, report, words

EFFECT = {"kind": "effect", "model": "cox", "outcome": "ill", "time": "days", "adjust": ["site"]}
OF_REGRESSIONS = re.compile(
    r"\b(fit|fitted|terms?|pilot|Firth|coefficients?|regression|optimality)\b", re.IGNORECASE
)


def test_it_leads_with_the_answer_and_says_nothing_of_a_regression(sqlite_lab):
    study = judged_study(sqlite_lab, F1 | {"target_margin": 0.01}, budget=200)
    assert_says(report(study), "No row is measured yet.", "The target is a margin of ±1 point.")
    for size in (120, 80):
        study.measure(draw(study, size))
    study.ask("mean", by="site")
    page, found = report(study), QuestionAnswer.model_validate(study.answer("f1"))
    [item] = found.items
    assert_says(
        page,
        f"F1 of score “f1” {item.estimate:.1%} 95% interval {item.ci_low:.1%} to {item.ci_high:.1%}",
        f"200 measured rows, which are worth about {found.equivalent_random_rows:,} chosen at random",
        "is wider than the target of ±1 point.",
        "A score of 0.5 or more counts as yes.",
        "Mean of value, by site",
        "its budget was spent, before the target was reached",
        "Batches 1 and 2 (120 and 80 rows) were drawn at random without replacement",
        "aimed at the question “f1”.",
        "The question “mean” was added or last changed after 200 rows were measured.",
    )
    assert words(page).index("F1 of score") < words(page).index("In the pool")
    assert OF_REGRESSIONS.findall(words(page)) == []
    assert "guess" in words(page) and "guess" not in words(report(study, estimator="unweighted"))


def test_a_regression_follows_the_other_answers(sqlite_lab):
    study = sqlite_lab.study(
        sqlite_lab.upload(TABLE), "logistic", TRUTH, covariates=["grade"], questions=[EFFECT]
    )
    study.measure(draw(study, 300))
    ratio = study.answer("effect")["items"][0]["ratio"]
    text = words(page := report(study))
    assert_says(
        page,
        f"Hazard ratio {ratio:.2f}",
        "Cox model (Efron's ties) of ill, followed for days, on value, adjusted for site.",
    )
    assert text.index("Effect of value on ill") < text.index("How does value depend on grade?")


def test_many_small_batches_are_summed_up(sqlite_lab):
    study = judged_study(sqlite_lab, {"kind": "mean"})
    study.measure(draw(study, 20))
    for days in range(2, 42):
        batch = draw(study, 1, kind="pilot", **({"where": {"days": [days]}} if days % 2 else {}))
        if days < 30:
            study.measure(batch)
        elif days < 36:
            answer(sqlite_lab.http.post(f"/v1/batches/{batch['id']}/cancellation", json={}), 200)
    page = report(study)
    assert_says(
        page,
        "20 of batches 2 to 40 (20 rows in all) were drawn uniformly at random.",
        "10 of batches 23 to 41 (10 rows in all) were chosen in other ways",
        "Batches 30, 31, 32, 33, 34 and 35 were abandoned with 6 rows not measured.",
        "had not been finished (6 still waiting)",
    )
    rows = re.findall(r'</td>\s*<td class="number">(\d+)</td>\s*<td class="number">(\d+)</td>', page)
    assert len(rows) == 13 and [sum(int(row[at]) for row in rows) for at in (0, 1)] == [60, 48]


def test_a_hidden_column_gives_no_answer_by_it(sqlite_lab):
    study = judged_study(sqlite_lab, F1, {"kind": "mean", "by": "site"}, shown_columns=["score"])
    study.measure(draw(study, 60))
    _, secret = create_token(sqlite_lab.context, "bench", "technician")
    for part in ("report", "tables/answers.json", "tables/answers.csv"):
        text = sqlite_lab.http.get(f"{study.path}/{part}", auth=("", secret)).text
        assert "F1 of score" in text and "north" not in text
    assert (
        sqlite_lab.http.get(f"{study.path}/questions/mean/answer.svg", auth=("", secret)).status_code == 403
    )
