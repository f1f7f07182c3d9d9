"""A response can be renamed, and removed. Its row stays, since events know it by its number."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("responses", sa.Column("named_at", sa.Integer(), nullable=False, server_default="0"))
    op.add_column("responses", sa.Column("removed_at", sa.Integer()))
