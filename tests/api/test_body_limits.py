import json
import random

import pytest

from fewlabels.api import bodies, body_limits
from fewlabels.api.body_limits import check_body, limit_of, parts_of
from fewlabels.api.openapi import build_openapi
from fewlabels.schemas.fits import NewPredictions
from fewlabels.service.base.errors import Refusal
from fewlabels.service.base.settings import Settings
from fewlabels.web.app import create_app
from tests.lab import answer, open_lab, problem
from tests.routes import iter_route_contexts


def test_every_list_and_text_of_every_request_states_a_limit():
    document = build_openapi(app := create_app(Settings()))
    roots = [
        (f"{method} {path}", holder["schema"])
        for path, operations in document["paths"].items()
        for method, operation in operations.items()
        for holder in [
            *(one for one in operation.get("parameters", []) if one["in"] == "query"),
            operation.get("requestBody", {}).get("content", {}).get("application/json"),
        ]
        if holder and not (path.startswith("/v1/datasets") and "in" not in holder)
    ]
    parts = [
        (at, part) for at, root in roots for _, part in parts_of(root, document["components"]["schemas"])
    ]
    for route in iter_route_contexts(app.routes):
        if getattr(route, "body_field", None) and not route.include_in_schema:
            schema = route.body_field.field_info.annotation.model_json_schema()
            parts += [(route.path, part) for _, part in parts_of(schema, schema.get("$defs", {}))]
    assert len(parts) > 500 and "/people/qr-code" in dict(parts)
    for route, part in parts:
        if part.get("type") == "string":
            assert {"maxLength", "enum", "const"} & part.keys(), (route, part)
        if part.get("type") in ("array", "object"):
            assert isinstance(limit := limit_of(part), int) or limit in Settings.model_fields, (route, part)
        if part.get("type") == "object" and "properties" not in part:
            assert "maxLength" in part.get("propertyNames", {}), (route, part)


def test_an_over_limit_body_is_refused_unparsed(tmp_path, monkeypatch):
    limits = {"max_batch_size": 1000, "max_focus": 2000, "max_measurement_rows": 1000}
    with open_lab(tmp_path, **limits) as lab:
        study = lab.synthetic_study()
        monkeypatch.setattr(bodies, "from_json", lambda _: pytest.fail("It was parsed"))
        for setting, part, body in [
            ("MAX_BATCH_SIZE", "/batches", {"kind": "pilot", "where": {"z": [1], "x": [0.125] * 1001}}),
            ("MAX_FOCUS", "/batches", {"focus": [[1, 0, 0]] * 667}),
            ("MAX_COLUMNS", "/predictions", {"rows": [{}, dict.fromkeys(range(2001), 1)]}),
            ("MAX_TERMS", "/trials", {"covariates": ["solvent"] * 1001}),
            ("MAX_MEASUREMENT_ROWS", "/measurements", {"measurements": [{"row_id": "r1"}] * 1001}),
            ("MAX_MEASUREMENT_ROWS", "/exclusions", {"row_ids": ["r1"] * 1001}),
        ]:
            assert (
                f"FEWLABELS_{setting}" in problem(study.post(part, **body), 413, "limit_exceeded")["detail"]
            )
        for field, body in [
            ("where", {"where": {"x": [[1, 2]] * 900}}),
            ("responses", {"responses": ["value"] * 900}),
            ("stratify_by", {"stratify_by": "x" * 7000}),
            ("unknown", {"unknown": [0] * 5000}),
            ("the body", {f"field {number}": 0 for number in range(500)}),
        ]:
            refused = problem(study.post("/batches", kind="pilot", **body), 422, "invalid_request")
            assert [fault["column"] for fault in refused["errors"]] == [field]


def test_marks_in_texts_and_the_ends_of_pieces_change_no_count(monkeypatch):
    monkeypatch.setattr(body_limits, "SMALL_BYTES", 0)
    luck = random.Random(0)

    def text():
        return "".join(luck.choices('\\"[]{},:µ😀 ', k=luck.randrange(8)))

    for _ in range(150):
        monkeypatch.setattr(body_limits, "PIECE_BYTES", luck.randrange(1, 60))
        rows = [
            {f"{n}{text()}": text() for n in range(luck.randint(1, 5))} for _ in range(luck.randint(1, 5))
        ]
        body = json.dumps({"other": text(), "rows": rows}, ensure_ascii=luck.random() < 0.5).encode()
        settings = Settings.model_construct(max_batch_size=4, max_columns=4)
        if max(len(rows), *map(len, rows)) > 4:
            with pytest.raises(Refusal, match="is 4, and this request has at least 5"):
                check_body(body, NewPredictions, settings)
        else:
            check_body(body, NewPredictions, settings)


def test_a_refusal_lists_the_first_hundred_faults_briefly(sqlite_lab):
    study = sqlite_lab.synthetic_study()
    good = [{"row_id": f"r{number}", "value": 1} for number in range(300)]
    refused = problem(study.send(*good, *[{"value": 1}] * 5000), 422, "invalid_request")
    assert [fault["line"] for fault in refused["errors"]] == list(range(301, 401))
    unknown = study.send(*({"row_id": f"{number}{'?' * 9000}", "value": 1} for number in range(150)))
    refused = problem(unknown, 422, "invalid_measurements")
    assert len(refused["errors"]) == 100 and "150 faults" in str(refused) and len(unknown.content) < 10**6
    for wrong in (["x"] * 5000, dict.fromkeys(range(5000), "x")):
        assert len(answer(study.post("/contrasts", contrasts=[wrong]), 422)["errors"]) <= 2
    assert answer(study.send(*good), 200)["accepted"] == 300
