"""Responses get a table, a row's statuses become words, and facts that only prose held get a place."""

import json
import re
from collections import defaultdict
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

AS_JSON = ("notices", "target_se", "plausible_range")
AS_THEY_ARE = ("estimator", "variance", "pool_revision", "unit", "tolerance")
MOVED = ("definition", "further_responses", *AS_JSON, *AS_THEY_ARE)
STATUSES = {word[0]: word for word in ("available", "pending", "measured", "failed", "unmeasurable")}


def upgrade() -> None:
    if op.get_context().dialect.name == "postgresql":
        # A replica of an earlier release must not write between a copy and the drop.
        op.execute("LOCK TABLE studies, events, study_rows")
    connection = op.get_bind()
    op.add_column("studies", sa.Column("imported_columns", sa.Text(), nullable=False, server_default="{}"))
    op.add_column("events", sa.Column("facts", sa.Text(), nullable=True))
    _move_responses(connection)
    _spell_statuses(connection)
    _note_imports(connection)
    _note_facts(connection)
    with op.batch_alter_table("studies") as studies:
        for name in MOVED:
            studies.drop_column(name)


def _move_responses(connection: sa.Connection) -> None:
    responses = op.create_table(
        "responses",
        sa.Column("study_id", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        *(
            sa.Column(name, sa.Text(), nullable=False)
            for name in ("name", "notices", "estimator", "variance")
        ),
        *(sa.Column(name, sa.Text()) for name in ("labels", "target_se", "unit", "plausible_range")),
        sa.Column("tolerance", sa.Double()),
        *(
            sa.Column(name, sa.Integer(), nullable=False)
            for name in ("added_at", "model_revision", "pool_revision")
        ),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name="fk_responses_study_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("study_id", "number", name="pk_responses"),
    )
    for study in connection.execute(sa.text(f"SELECT id, {', '.join(MOVED)} FROM studies")).mappings().all():
        first = {**study, **{name: json.loads(study[name] or "null") for name in ("definition", *AS_JSON)}}
        for number, one in enumerate([first, *json.loads(study["further_responses"] or "[]")]):
            definition = one["definition"]
            response = {
                "study_id": study["id"],
                "number": number,
                "name": definition["response"],
                "labels": _json(definition["labels"]),
                **{name: definition.get(name, 0) for name in ("added_at", "model_revision")},
                **{name: _json(one.get(name)) for name in AS_JSON},
                **{name: one.get(name) for name in AS_THEY_ARE},
            }
            # JSON could hold a NUL, which Postgres's text cannot.
            for name in ("name", "unit"):
                response[name] = response[name] and response[name].replace("\x00", "\ufffd")
            connection.execute(responses.insert(), response)


def _spell_statuses(connection: sa.Connection) -> None:
    """There was a letter for each response, in capitals if a batch had asked for it."""
    lettered = sa.text('SELECT study_id, "position", statuses FROM study_rows WHERE statuses IS NOT NULL')
    changes = []
    for study_id, position, letters in connection.execute(lettered).all():
        each = [STATUSES[letter] for letter in letters.lower()]
        asked = [number for number, letter in enumerate(letters) if letter.isupper()]
        changes.append({"study": study_id, "at": position, "text": _json({"each": each, "asked": asked})})
    _run(connection, 'study_rows SET statuses = :text WHERE study_id = :study AND "position" = :at', changes)


def _note_imports(connection: sa.Connection) -> None:
    imported: dict[str, dict[str, int]] = defaultdict(dict)
    sources = "SELECT study_id, revision, source FROM events WHERE source LIKE 'the column %' ORDER BY number"
    for study_id, at, source in connection.execute(sa.text(sources)).all():
        imported[study_id].setdefault(source.removeprefix("the column "), at)
    changes = [{"study": study_id, "text": _json(columns)} for study_id, columns in imported.items()]
    _run(connection, "studies SET imported_columns = :text WHERE id = :study", changes)


def _note_facts(connection: sa.Connection) -> None:
    """An undo's reason is the user's own words, and no fact."""
    worded = sa.text(
        "SELECT study_id, number, action, note, reason FROM events "
        "WHERE action IN ('changed', 'noted') AND undoes IS NULL"
    )
    changes = [
        {"study": event.study_id, "at": event.number, "text": _json(facts)}
        for event in connection.execute(worded).all()
        if (facts := _facts(event.action, event.note or "", event.reason or ""))
    ]
    _run(connection, "events SET facts = :text WHERE study_id = :study AND number = :at", changes)


def _facts(action: str, note: str, reason: str) -> dict[str, Any]:
    if action == "changed" and (found := re.match(r"([a-z_]+): (.*)", note)):
        setting, choice = found.groups()
        return {"setting": setting} | ({"choice": choice} if setting in ("estimator", "variance") else {})
    if found := re.fullmatch(r"The same result as in event (\d+)", reason):
        return {"confirms": int(found[1])}
    return {"second_failed": True} if reason == "The second reading failed." else {}


def _run(connection: sa.Connection, update: str, changes: list[dict[str, Any]]) -> None:
    if changes:
        connection.execute(sa.text(f"UPDATE {update}"), changes)


def _json(value: Any) -> str | None:
    """Spaced as the server writes it, since rows are grouped by their statuses' text."""
    return None if value is None else json.dumps(value, separators=(",", ":"))
