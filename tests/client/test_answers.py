"""Questions and their answers, through the client and the commands."""

import io
import json

import pandas as pd
import pytest

from fewlabels.client import to_pandas, to_polars
from tests.client.test_commands import run  # noqa: F401
from tests.service.questions.judged import F1, TABLE, TRUTH


def measure(client, study, batch):
    client.submit(study, TRUTH[[item.row_id for item in client.batch(batch).items]])


def test_frames_tables_and_print_keep_an_answers_warnings(client):
    study = client.create_study(client.upload(TABLE), measures="yes_no", questions=[F1])
    client.ask(study, "mean", by=["site", "flag"], target_margin=0.05)
    rows = [item.row_id for item in client.draw(study, size=200).items]
    client.submit(study, TRUTH[rows[:150]])
    client.exclude_rows(study, row_ids=rows[:30], reason="Unreadable")
    f1, mean = (client.answer(study, name) for name in ("f1", "mean"))
    codes = " ".join(sorted(one.code for one in mean.warnings))
    for frame in (to_pandas(mean), to_polars(mean)):
        assert codes and list(frame["warnings"]) == [codes] * 4
        assert [list(pair) for pair in zip(frame["site"], frame["flag"], strict=True)] == [
            one.group for one in mean.items
        ]
    table = pd.read_csv(io.BytesIO(client.table_csv(study, "answers")))
    for frame in (table, to_pandas(client.table(study, "answers")), to_pandas([f1, mean])):
        assert list(frame.estimate) == pytest.approx([one.estimate for one in f1.items + mean.items])
        assert list(frame.margin) == pytest.approx(list((frame.ci_high - frame.ci_low) / 2))
        assert list(frame.target_margin.fillna(0)) == [0, *[0.05] * 4]
    assert f"{f1.stands_for}: {f1.items[0].estimate:.1%} (" in str(f1) and f1.warnings[0].message in str(f1)
    assert b"F1 of score" in client.answer_plot(study, "f1")


def test_the_commands_ask_aim_and_answer(run, client):  # noqa: F811
    made = run("create-study", client.upload(TABLE).id, "--measures", "yes_no", "--question", "mean")
    study = made.stdout.strip()
    assert "Question mean: Mean of value." in made.stderr and "Terms" not in made.stderr
    assert (
        run("ask", study, "f1", "--prediction", "score", "--threshold", 0.5, "--by", "site").stdout == "f1\n"
    )
    run("ask", study, "--change", "f1", "--target-margin", 0.05, "--clear", "by")
    assert client.question(study, "f1").model_dump(include={"by", "threshold", "target_margin"}) == {
        "by": [],
        "threshold": 0.5,
        "target_margin": 0.05,
    }
    assert "Draw a batch of" in run("status", study).stdout
    drawn = run("draw", study, "--question", "f1")
    assert "aimed at f1," in drawn.stderr
    measure(client, study, drawn.stdout.strip())

    answers = [client.answer(study, name) for name in ("mean", "f1")]
    assert json.loads(run("answer", study, "--json").stdout) == [one.model_dump() for one in answers]
    assert run("answer", study, "f1").stdout == f"[f1] {answers[1]}\n"
    assert all(str(one) in run("answer", study).stdout for one in answers)
    for words, cause in (
        (["fit"], "no regression"),
        (["ask"], "Give the kind"),
        (["ask", "f1"], "needs `prediction`"),
        (["answer", "f2"], "It has 'mean', 'f1'"),
    ):
        assert cause in run(words[0], study, *words[1:], status=1).stderr
    run("ask", study, "regression", "--covariate", "grade")
    assert "grade" in run("fit", study).stdout
