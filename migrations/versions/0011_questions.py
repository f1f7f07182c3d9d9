"""A study has questions. Each response so far was a regression, and gets that as its question."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "questions",
        sa.Column("study_id", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("response", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("fields", sa.Text(), nullable=False),
        sa.Column("target_margin", sa.Double()),
        sa.ForeignKeyConstraint(
            ["study_id"], ["studies.id"], name="fk_questions_study_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("study_id", "number", name="pk_questions"),
    )
    op.execute(
        "INSERT INTO questions (study_id, number, name, response, kind, fields) SELECT study_id, number, "
        "CASE WHEN number = 0 THEN 'regression' ELSE 'regression_' || CAST(number + 1 AS TEXT) END, "
        "number, 'regression', '{}' FROM responses"
    )
