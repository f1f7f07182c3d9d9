"""An event's reading may be a class's label, or the limits of a censored one, in the place of a value."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("events", sa.Column("label", sa.Text(), nullable=True))
    for name in ("below", "above"):
        op.add_column("events", sa.Column(name, sa.Double(), nullable=True))
