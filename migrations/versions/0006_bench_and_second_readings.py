"""A study says what its bench shows, and what share of its rows is read twice."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    # JSON is stored as text.
    for name in ("instructions", "shown_columns", "unit", "plausible_range"):
        op.add_column("studies", sa.Column(name, sa.Text(), nullable=True))
    for name in ("second_share", "tolerance"):
        op.add_column("studies", sa.Column(name, sa.Double(), nullable=True))
