import inspect
import re
import subprocess
import sys

import httpx
import pytest
import statsmodels.formula.api as smf

import fewlabels.client as public
from fewlabels.client import Client, to_pandas
from fewlabels.schemas.studies import NewStudy
from tests.doc_examples import ROOT


class Noting(httpx.HTTPTransport):
    def __init__(self):
        super().__init__()
        self.requests = set()

    def handle_request(self, request):
        self.requests.add(
            (
                request.method.lower(),
                re.sub(r"\b[a-z]{2}_[0-9a-f]{16}|purity|(?<=questions/)mean", "{}", request.url.path),
            )
        )
        return super().handle_request(request)


def test_the_client_reaches_every_operation(server, truth):
    noting = Noting()
    with Client(server.url, token=server.token, transport=noting) as client:
        dataset = client.upload(
            truth[["x", "z", "solvent"]][:250], name="pool", types={"solvent": "category"}
        )
        assert (
            client.append(dataset, truth[["x", "z", "solvent"]][250:]).rows
            == client.dataset(dataset).rows
            == 300
        )
        assert dataset.id in [one.id for one in client.datasets()]
        assert next(client.rows(dataset)).row_id == "r0"

        study = client.create_study(dataset.id, family="linear", covariates=["x", {"log": "z"}], budget=90)
        assert client.change_study(study, budget=None, target_se={"x": 0.01}).budget is None
        assert client.studies(dataset=dataset) == [client.study(study.id)]
        batch = client.draw(study, kind="pilot", size=30, seed=1)
        assert batch == client.batch(client.batches(study)[0])
        assert client.worksheet(batch, format="xlsx").startswith(b"PK")
        assert b"<Number" in client.labeling_config(study)
        question = client.change_question(study, client.ask(study, "mean", by="solvent"), target_margin=0.1)
        assert client.questions(study)[-1] == client.question(study, "mean") == question
        assert "No row is measured" in client.answer(study, question).items[0].reason
        assert client.question_forecast(study, question).rows_pending == 30
        assert b"<svg" in client.answer_plot(study, question)
        client.delete_question(study, question)

        claim = client.create_claim(study, size=2, holder="bench-1", batch=batch)
        assert client.claims(study) == [client.claim(claim)]
        assert client.renew_claim(claim, lease_seconds=60).expires_at < claim.expires_at
        client.release_claim(claim)
        assert client.status(study).next_step.action == "measure"
        with pytest.raises(public.NotFound, match="display"):
            client.image(study, "r0", "solvent")

        row_ids = [item.row_id for item in batch.items]
        assert client.submit(study, truth.linear[row_ids]).accepted == 30
        assert client.try_model(study, transform="log").present == client.fit(study)
        assert len(list(client.submissions(study))) == 1
        assert client.record(study, row_ids[0], 10, mode="replicate").accepted == 1
        replicate = client.row(study, row_ids[0]).measurements[-1]
        assert client.retract(study, measurement_id=replicate.id, reason="Wrong vial").changed == 1
        assert (
            client.exclude_rows(study, row_ids[:2]).changed
            == client.restore_rows(study, row_ids[:2]).changed
            == 2
        )
        assert client.exclude_suspects(study).changed == client.restore_suspects(study).changed == 0
        assert len(client.history(study, row_id=row_ids[0])) == 5
        assert len(client.measurements(study)) == client.export(study).count(b"\n") - 1 == 30
        assert client.ranking(study, limit=1).items[0].row_id.encode() in client.export_ranking(
            study, limit=1
        )
        assert len(client.mean(study, by="solvent").items) == 3
        assert client.cancel_batch(client.draw(study, kind="optimal", size=3)).counts["cancelled"] == 3

        fit, oracle = (
            client.fit(study, batch=batch),
            smf.ols("linear ~ x + log_z", with_log(truth.loc[row_ids])).fit(),
        )
        assert to_pandas(fit.coefficients).estimate.tolist() == pytest.approx(oracle.params.tolist())
        assert len(client.residuals(study, estimator="weighted")) == 30
        assert [step.more for step in client.forecast(study, more=[10, 20]).steps] == [10, 20]
        for rows in ({"row_ids": truth.index[:2]}, {"rows": truth[["x", "z"]][:2].reset_index(drop=True)}):
            means = [one.mean for one in client.predict(study, **rows).predictions]
            assert means == pytest.approx(oracle.predict(with_log(truth[:2])).tolist())
        assert client.contrasts(study, [{"x": 2}]).contrasts[0].estimate == pytest.approx(2 * oracle.params.x)
        for name in ("answers", "coefficients", "covariance", "fit-history", "progress"):
            assert len(client.table(study, name)) == client.table_csv(study, name).count(b"\n") - 1 > 0
        assert b"<svg" in client.coefficient_plot(study, level=0.9)
        assert b"MeOH" in client.report(study, by="solvent", estimator="weighted")

        changes = client.changes(study)
        assert next(changes).revision == fit.revision
        client.record(study, row_ids[1], 10, mode="replicate")
        assert next(changes).revision == fit.revision + 1
        client.delete_study(study, confirm=True)
        assert list(changes) == []

        twice = client.create_study(dataset, family="linear", second_share=1, shown_columns=["x"], unit="mg")
        client.record(twice, "r0", 5)
        with Client(
            server.url, token=client.create_token("bo", role="technician").token, transport=noting
        ) as bo:
            assert bo.second_worksheet(twice).splitlines()[1].startswith(b"r0,")
            bo.record(twice, "r0", 6, mode="second")
        assert [one.row_id for one in client.disputes(twice)] == ["r0"]
        assert (
            client.settle(twice, "r0", 6, reason="Read again").accepted
            == client.agreement(twice).settled
            == 1
        )

        other = client.create_study(dataset, family="linear", covariates=["x"], response="z")
        assert client.import_responses(other).accepted == 300
        assert client.add_response(other, "purity", family="linear") == client.responses(other)[1]
        assert client.change_response(other, "purity", transform="log") == client.response(other, "purity")
        assert client.requeue(other, "purity").size == 300
        assert client.studies(dataset=dataset, archived=True) == []
        assert [client.archive_study(other)] == client.studies(
            search=other.id, archived=True, order="waiting"
        )

        hook = client.create_webhook(other, f"{server.url}/nowhere", events=["batch.drawn"])
        assert hook.secret not in repr(hook) and [one.id for one in client.webhooks(other)] == [hook.id]
        client.delete_webhook(other, hook)

        made = client.create_token("board", role="viewer", study=other)
        assert made.token not in repr(made)
        with pytest.raises(ValueError, match="secret"):
            client.revoke_token(made.token)
        client.revoke_token(made)
        assert [bool(one.revoked_at) for one in client.tokens() if one.id == made.id] == [True]
        assert client.fit(client.open_bundle(client.bundle(other))) == client.fit(other)
        assert client.rename_dataset(dataset, "spring").name == "spring" and client.exclusions(other) == []
        assert client.ranking(other, where={"x": {"min": 0}}).items == []
        assert client.rename_response(other, "purity", "Purity").name == "Purity"
        client.remove_response(other, "purity")
        assert client.add_columns(dataset, truth[["poisson"]]).columns[-1].name == "poisson"
        client.delete_dataset(dataset, confirm=True)

    with server.client(server.token) as http:
        paths = http.get("/openapi.json").json()["paths"]
    operations = {(method, re.sub(r"{\w+}", "{}", path)) for path in paths for method in paths[path]}
    assert {operation for operation in operations if operation[1].startswith("/v1")} == noting.requests


def test_a_client_that_makes_the_first_token_goes_on_with_it(sqlite_lab):
    def forward(request):
        answer = sqlite_lab.http.send(request)
        return httpx.Response(answer.status_code, headers=dict(answer.headers), content=answer.content)

    with Client("http://127.0.0.1:8000", token="", transport=httpx.MockTransport(forward)) as client:
        client.create_token("lead", role="admin")
        client.create_token("board", role="viewer")
        assert [one.name for one in client.tokens()] == ["lead", "board"]


def with_log(table):
    return table.eval("log_z = log(z)")


def test_lists_are_whole_however_many_pages_they_take(client, study, truth, monkeypatch):
    monkeypatch.setattr("fewlabels.client.connection.PAGE_ITEMS", 70)
    assert [row.row_id for row in client.rows(study.dataset_id)] == list(truth.index)


def test_a_draw_reports_its_progress(client, study):
    shares = []
    client.draw(study, kind="pilot", size=5, progress=shares.append)
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1)


def test_importing_it_loads_nothing_heavy():
    script = "import sys, fewlabels.client; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert not loaded & {"numpy", "pandas", "polars", "pyarrow", "sqlalchemy", "fastapi"}


def test_a_method_shows_the_fields_of_its_request():
    shown = inspect.signature(Client.create_study).parameters.keys()
    assert shown - {"self", "dataset"} == NewStudy.model_fields.keys() - {"dataset_id"}


def test_every_public_name_is_documented():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    methods = [name for name, _ in inspect.getmembers(Client) if not name.startswith("_")]
    assert [name for name in methods if f"`{name}`" not in page] == []
    assert [name for name in public.__all__ if name not in page] == []
