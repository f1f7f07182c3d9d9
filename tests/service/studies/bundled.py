"""A small synthetic study with an untidy history, and all that it answers."""

import json
import re

import pandas as pd

from tests.lab import LabStudy, answer, ids_of
from tests.service.questions.judged import F1, TABLE, TRUTH, draw, judged_study


def untidy_study(lab):
    study = judged_study(lab, F1, table=TABLE[:250], name="Spam, März")
    dataset = f"/v1/datasets/{study.body['dataset_id']}"
    study.measure(first := draw(study, 50))
    answer(lab.http.post(f"{dataset}/rows", content=TABLE[250:300].to_csv()), 200)
    newer = pd.DataFrame({"newer": (0.3 * TRUTH + 0.7 * TABLE["score"])[:300].round(3)})
    answer(lab.http.post(f"{dataset}/columns", content=newer.to_csv()), 200)
    study.ask("auc", prediction="newer", versus="score")
    answer(lab.http.post(f"/v1/batches/{draw(study, 5, seed=2)['id']}/cancellation", json={}), 200)
    answer(study.post("/exclusions", row_ids=ids_of(first)[:1], reason="Not a message"), 200)
    study.measure(ids_of(draw(study, 40, seed=3))[:34])
    answer(study.post("/responses", name="minutes", family="linear", covariates=["days"]), 201)
    answer(study.post("/responses/minutes/requeue", batch_id=first["id"]), 201)
    timed = ({"row_id": one, "value": at % 7 + 0.1} for at, one in enumerate(ids_of(first)[1:]))
    answer(study.send(*timed, response="minutes"), 200)
    return study


def answers_of(study):
    """Without the ids, which each server gives anew."""
    parts = [
        "",
        "/history?limit=1000",
        "/batches",
        "/export",
        "/fit?response=minutes",
        "/questions/f1/answer",
    ]
    parts += ["/questions/auc/answer", "/questions/f1/answer?revision=1"]
    found = {part: study.lab.http.get(study.path + part).raise_for_status().text for part in parts}
    texts = {part: re.sub(r"\b(st|ds|ba)_[0-9a-f]{16}", r"\1", text) for part, text in found.items()}
    return {part: text if part == "/export" else json.loads(text) for part, text in texts.items()}


def bundle_of(study):
    return study.lab.http.get(f"{study.path}/bundle").raise_for_status().content


def opened(lab, bundle, **options):
    return LabStudy(lab, answer(lab.http.post("/v1/bundles", content=bundle, **options), 201), TRUTH)
