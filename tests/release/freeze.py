"""Keep what this release stores and promises, for later releases to be tested against.

python -m tests.release.freeze
"""

import gzip
import json
import subprocess
import tempfile
from importlib.metadata import version
from pathlib import Path

from tests.lab import Lab
from tests.postgres import Postgres
from tests.release import program_1_1, program_2_0
from tests.release.program import run_program
from tests.release.surface import promise_what_is_shown
from tests.servers import Server

RELEASES = Path(__file__).parent / "stored"


def read_answers(lab, study_id):
    study = f"/v1/studies/{study_id}"
    batches = lab.get(f"{study}/batches")["items"]
    osumc = next(batch["id"] for batch in batches if batch["method"] == "osumc")
    parts = [
        "",
        "/history?limit=1000",
        "/measurements?limit=1000",
        "/fit",
        "/fit?revision=1",
        "/fit?estimator=weighted",
        f"/fit?batch={osumc}",
    ]
    paths = [study + part for part in parts] + [f"/v1/batches/{batch['id']}" for batch in batches]
    paths.append(f"/v1/datasets/{lab.get(study)['dataset_id']}/rows?offset=395&limit=10")
    return {path: lab.get(path) for path in paths}


def read_further_answers(lab, study_id):
    """Nothing assisted, since the guesses come from a library and may improve."""
    parts = ["", "/history?limit=1000", "/responses", "/submissions", "/batches", "/agreement", "/disputes"]
    for response in ("arsenic", "taste"):
        parts += [
            f"/{part}response={response}"
            for part in ("fit?", "fit?estimator=weighted&", "mean?by=region&estimator=weighted&")
        ]
    parts += ["/fit?revision=3", "/ranking?limit=5"]
    return {path: lab.get(path) for path in (f"/v1/studies/{study_id}{part}" for part in parts)}


def read_assisted_answers(lab, study_id):
    """The weights come from the trees that a batch has stored."""
    parts = ["/batches", "/fit?estimator=weighted", "/mean?estimator=weighted"]
    return {path: lab.get(path) for path in (f"/v1/studies/{study_id}{part}" for part in parts)}


def read_questions_answers(lab, study_id):
    """Weighted, for the same reason: they still rest on every stored rule."""
    study = f"/v1/studies/{study_id}"
    asked = [one["name"] for one in lab.get(f"{study}/questions")["items"]]
    parts = ["", "/questions", "/batches", "/responses", "/history?limit=1000"]
    parts += [f"/questions/{name}/answer?estimator=weighted" for name in asked]
    return {path: lab.get(path) for path in (study + part for part in parts)}


def freeze(release, name, database_url, dump):
    with tempfile.TemporaryDirectory() as folder, Server(folder, database_url) as server:
        study_id, token = run_program(server, Path(folder))
        further_id = program_1_1.run_program(server, token)
        assisted_id = program_1_1.run_assisted_program(server, token)
        asking_ids = program_2_0.run_program(server, token)
        with server.client(token) as http:
            lab = Lab(http)
            answers = read_answers(lab, study_id) | read_further_answers(lab, further_id)
            answers |= read_assisted_answers(lab, assisted_id)
            for one in asking_ids:
                answers |= read_questions_answers(lab, one)
            kept = {"study_id": study_id, "asking_ids": asking_ids, "token": token, "answers": answers}
            bundle = http.get(f"/v1/studies/{asking_ids[0]}/bundle").raise_for_status().content
        (release / f"{name}.fewlabels").write_bytes(bundle)
        (release / f"{name}.json.gz").write_bytes(gzip.compress(json.dumps(kept).encode()))
        (release / f"{name}.dump.gz").write_bytes(gzip.compress(dump(server)))


def dump_sqlite(server):
    server.run("backup", "backup.db").check_returncode()
    return (server.folder / "backup.db").read_bytes()


if __name__ == "__main__":
    release = RELEASES / version("fewlabels")
    # A release's files never change.
    release.mkdir(parents=True)
    root = Path(__file__).parents[2]
    manual = {root / "README.md", *root.glob("docs/*.md")} - {root / "docs/architecture.md"}
    promise_what_is_shown("\n".join(page.read_text(encoding="utf-8") for page in manual))
    freeze(release, "sqlite", None, dump_sqlite)
    with Postgres() as postgres:
        pg_dump = [postgres.programs / "pg_dump", "--no-owner"]
        freeze(
            release,
            "postgres",
            postgres.new_database(),
            lambda server: subprocess.check_output([*pg_dump, server.database_url]),
        )
