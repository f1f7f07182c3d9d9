"""Schemathesis against openapi.yaml and a two-worker server.

python -m tests.operations.fuzzing [EXAMPLES] [SEED]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.lab import Lab
from tests.postgres import Postgres
from tests.servers import Server

DOCUMENT = Path(__file__).parents[2] / "openapi.yaml"
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


TOKEN = "t" * 20


def fuzz(folder, database_url, examples, seed, phases):
    """Real ids are given, so that generated requests get past the 404s."""
    # With a token, since the first one that a generated request made would shut out all the later ones.
    with Server(folder, database_url, workers=2, admin_token=TOKEN) as server, server.client(TOKEN) as http:
        study = Lab(http).synthetic_study("logistic", rows=2000)
        study.measure(study.draw(size=80))
        ids = {
            "study_id": study.id,
            "dataset_id": study.body["dataset_id"],
            "batch_id": study.draw("optimal")["id"],
            "token_id": http.post("/v1/tokens", json={"name": "spare", "role": "viewer"}).json()["id"],
            "claim_id": study.claim()["id"],
            "draw_id": study.post(
                "/batches", headers={"Prefer": "respond-async"}, kind="pilot", size=5
            ).json()["id"],
        }
        lines = [
            "[parameters]",
            '"query.confirm" = "false"',
            *(f'"path.{name}" = "{value}"' for name, value in ids.items()),
        ]
        (folder / "schemathesis.toml").write_text("\n".join(lines))
        options = [
            f"--url={server.url}",
            f"--header=Authorization: Bearer {TOKEN}",
            f"--checks={CHECKS}",
            f"--max-examples={examples}",
            f"--seed={seed}",
            f"--phases={phases}",
            # A slow machine is no fault.
            "--request-timeout=120",
            "--suppress-health-check=too_slow",
        ]
        # The event stream never ends, and deleting the study would leave nothing to test.
        spared = ["--exclude-path-regex=/events$", "--exclude-operation-id=release_claim"]
        command = [Path(sys.executable).with_name("schemathesis"), "run", DOCUMENT, *options, *spared]
        run = subprocess.run(
            [*command, "--generation-database=none"], cwd=folder, capture_output=True, text=True
        )
        assert run.returncode == 0, run.stdout[-8000:] + server.log.read_text()[-4000:]
        # A generated request may exclude a row or withdraw its value, but the history keeps it.
        assert (
            sum(event["action"] == "measured" for event in study.get("/history", limit=10_000)["items"]) >= 80
        )
        return run.stdout


if __name__ == "__main__":
    examples, seed = [*sys.argv[1:], *["60", "2"][len(sys.argv) - 1 :]]
    with Postgres() as postgres:
        for url in (None, postgres.new_database()):
            with tempfile.TemporaryDirectory() as folder:
                print(
                    fuzz(Path(folder), url, examples, seed, "examples,coverage,fuzzing")[-1500:], flush=True
                )
