"""A user's program, written against release 1.1. Every later release must run it as it stands."""

import json

from fewlabels.client import AccessDenied, Client

SETTINGS = {
    "instructions": "Filter first.",
    "unit": "µg/L",
    "plausible_range": {"min": 0.01, "max": 500},
    "shown_columns": ["depth", "region"],
    "second_share": 0.2,
    "tolerance": 0.5,
}


def wells():
    return [
        {
            "id": f"W{n:03}",
            "depth": -9999 if n == 7 else round(5 + n * 37 % 101 / 3, 2),
            "region": ["north", "south", "west"][n % 3],
            "village": f"v{n % 20}",
        }
        for n in range(400)
    ]


def arsenic(row_id):
    number = int(row_id[1:])
    value = round(1.05 ** (number * 37 % 101) * (1 + number * 7 % 5) / 4, 2)
    return value if value >= 1 else "<1"


def run_program(server, token):
    """Gives the id of a study that has used most of what 1.1 added."""

    def command(*arguments):
        ran = server.run(*arguments, "--url", server.url, "--token", token)
        assert ran.returncode == 0, ran.stderr
        return ran.stdout.strip()

    with Client(server.url, token=token) as lead:
        model = {"family": "linear", "response": "arsenic", "covariates": ["depth"], "transform": "log"}
        study = lead.create_study(lead.upload(wells()), **model, **SETTINGS)
        assert lead.exclude_suspects(study).changed == 1
        secrets = [lead.create_token(name, role="technician", study=study).token for name in ("ann", "bo")]
        with Client(server.url, token=secrets[0]) as ann, Client(server.url, token=secrets[1]) as bo:

            def measure(**request):
                items = lead.draw(study, seed=1, **request).items
                return ann.submit(study, {item.row_id: str(arsenic(item.row_id)) for item in items})

            measure(kind="pilot", stratify_by="region", strata={"north": 30, "south": 20, "west": 20})
            measure(kind="optimal", size=20, where={"region": ["west"], "depth": {"max": 30}})
            wrong = measure(kind="optimal", size=5)
            lead.retract(study, submission_id=wrong.submission_id, reason="Another rack")
            one, other, *rest = (item.row_id for item in bo.create_claim(study, size=8).items)
            assert bo.row(study, one).measurements == [] and "village" not in bo.row(study, one).covariates
            assert bo.record(study, one, 900).flags and bo.record(study, other, 450).accepted
            for row_id in rest:
                bo.record(study, row_id, arsenic(row_id))
            try:
                bo.fit(study)
            except AccessDenied:
                pass
            else:
                raise AssertionError("A second reader saw the fit")
        command("settle", study.id, one, "--value", arsenic(one), "--reason", "Wrong unit")
        assert [dispute.row_id for dispute in lead.disputes(study)] == [other]

        richer = {"covariates": ["depth", "region"], "reference_levels": {"region": "west"}}
        tried = lead.try_model(study, **richer)
        lead.change_study(study, **richer)
        assert lead.fit(study).coefficients == tried.coefficients
        tastes = ["none", "iron", "salt"]
        lead.add_response(study, "taste", family="multinomial", classes=tastes, covariates=["depth"])
        earlier = lead.requeue(study, "taste").items
        lead.submit(
            study, {one.row_id: tastes[int(one.row_id[1:]) % 7 % 3] for one in earlier}, response="taste"
        )
        assert len(lead.fit(study, response="taste", estimator="assisted").coefficients) == 4
        assert json.loads(command("mean", study.id, "--json"))["items"][0]["estimate"] > 0
        assert len(lead.ranking(study, limit=3).items) == 3 and b"<svg" in lead.report(study)
        lead.archive_study(study)
    return study.id


def run_assisted_program(server, token):
    """Gives the id of a study whose last batch has trees in its rule."""
    rows = [
        {"id": f"S{n:03}", "dose": n * 37 % 101 / 10, "quick": n * 53 % 97 / 10, "rig": "ab"[n % 7 % 2]}
        for n in range(900)
    ]
    # The quick assay foretells the value, and one rig is noisy.
    values = {
        row["id"]: row["dose"] + row["quick"] + (n * 29 % 41 - 20) / (2 if row["rig"] == "a" else 40)
        for n, row in enumerate(rows)
    }
    with Client(server.url, token=token) as lead:
        model = {"family": "linear", "covariates": ["dose"], "helpers": ["quick", "rig"]}
        study = lead.create_study(lead.upload(rows), **model, estimator="assisted")
        for request in (
            {"kind": "pilot", "size": 120},
            {"kind": "optimal", "size": 60, "method": "assisted"},
        ):
            items = lead.draw(study, seed=1, **request).items
            lead.submit(study, {item.row_id: values[item.row_id] for item in items})
        assert sum(item.covariates["rig"] == "a" for item in items) > 40
        assert lead.fit(study).coefficients[1].ci_low > 0
    return study.id
