import json

import pandas as pd

from tests.client.test_commands import run  # noqa: F401


def test_the_client_adds_requeues_and_reads_a_response(client, study, truth):
    row_ids = [item.row_id for item in client.draw(study, kind="pilot", size=20).items]
    client.submit(study, truth.linear[row_ids])
    assert client.add_response(study, "cfu/mL", family="poisson").progress.not_asked == 20
    assert client.requeue(study, "cfu/mL").size == 20
    client.submit(study, {row_id: int(truth.poisson[row_id]) for row_id in row_ids[1:]}, response="cfu/mL")
    client.record(study, row_ids[0], 3, response="cfu/mL")
    assert client.change_response(study, "cfu/mL", covariates=["x"]).terms == ["(Intercept)", "x"]
    assert client.draw(study, kind="optimal", size=5, responses=["value", "cfu/mL"]).responses == [
        "value",
        "cfu/mL",
    ]
    assert client.retract(study, row_id=row_ids[0], response="cfu/mL", reason="Miscounted").changed == 1
    assert [(one.name, one.progress.measured) for one in client.responses(study)] == [
        ("value", 20),
        ("cfu/mL", 19),
    ]
    assert (
        len(client.measurements(study, response="cfu/mL"))
        == client.fit(study, response="cfu/mL").rows_measured
        == 19
    )
    assert client.row(study, row_ids[0], response="cfu/mL").status == "pending"


def test_the_commands_do_too(run, client, study, truth):  # noqa: F811
    client.submit(study, truth.linear[:20])
    assert "--family" in run("add-response", study.id, "--response", "counts", status=1).stderr
    run("add-response", study.id, "--response", "counts", "--family", "poisson", "--drop", "solvent")
    run("worksheet", run("requeue", study.id, "counts").stdout.strip(), "earlier.csv")
    pd.read_csv("earlier.csv", index_col="id").assign(counts=truth.poisson).to_csv("earlier.csv")
    assert "20 accepted" in run("submit", study.id, "earlier.csv").stdout
    assert (
        "Terms: (Intercept), x\n"
        in run("change-model", study.id, "--response", "counts", "--drop", "z").stdout
    )
    assert json.loads(run("fit", study.id, "--response", "counts", "--json").stdout)["family"] == "poisson"
    assert run("responses", study.id).stdout.splitlines()[2].split()[:4] == ["counts", "poisson", "2", "20"]
    run("export", study.id, "counts.csv", "--response", "counts")
    assert pd.read_csv("counts.csv")["value"].tolist() == truth.poisson[:20].tolist()
