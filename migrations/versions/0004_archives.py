"""A study can be archived, and a receipt names what it is about, so that it is deleted with it."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("studies", sa.Column("archived", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.add_column("receipts", sa.Column("subject_id", sa.Text(), nullable=True))
    connection = op.get_bind()
    one = "WHERE caller_id = :caller_id AND key = :key"
    # One at a time, since an answer may hold a whole batch.
    keys = sa.text("""SELECT caller_id, key FROM receipts WHERE answer LIKE '%"id"%'""")
    for key in connection.execute(keys).mappings().all():
        answer = json.loads(connection.scalar(sa.text(f"SELECT answer FROM receipts {one}"), dict(key)))
        subject = {"subject": answer.get("study_id") or answer.get("id")}
        connection.execute(sa.text(f"UPDATE receipts SET subject_id = :subject {one}"), {**key, **subject})
