"""A study may have several responses. All that is stored so far belongs to the first, number 0."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("studies", sa.Column("further_responses", sa.Text(), nullable=True))
    op.add_column("study_rows", sa.Column("statuses", sa.Text(), nullable=True))
    op.add_column("events", sa.Column("response", sa.Integer(), nullable=False, server_default="0"))
    # SQLite cannot change a table's key, so both databases get a new table. None refers to this one.
    op.execute("CREATE TABLE earlier_pools AS SELECT study_id, revision, summary FROM pools")
    op.drop_table("pools")
    op.create_table(
        "pools",
        sa.Column("study_id", sa.Text(), nullable=False),
        sa.Column("response", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("revision", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("summary", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name=op.f("fk_pools_study_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("study_id", "response", "revision", name=op.f("pk_pools")),
    )
    op.execute("INSERT INTO pools SELECT study_id, 0, revision, summary FROM earlier_pools")
    op.drop_table("earlier_pools")
