"""A study says which columns are texts, images and links."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.add_column("studies", sa.Column("display", sa.Text()))
