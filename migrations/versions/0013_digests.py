"""A study's latest figures are kept, so that a scrape of /metrics computes none."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.create_table(
        "digests",
        sa.Column("study_id", sa.Text(), nullable=False),
        sa.Column("release", sa.Text(), nullable=False),
        sa.Column("figures", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["study_id"], ["studies.id"], name="fk_digests_study_id", ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("study_id", name="pk_digests"),
    )
