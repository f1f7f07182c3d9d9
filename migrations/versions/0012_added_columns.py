"""Columns can be added to a dataset. Each time makes an edition, and gives every chunk one more blob."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    for name in ("first_edition", "edition"):
        op.add_column("studies", sa.Column(name, sa.Integer(), nullable=False, server_default="0"))
    op.create_table(
        "chunk_parts",
        sa.Column("dataset_id", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("edition", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("blob_id", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["dataset_id"], ["datasets.id"], name="fk_chunk_parts_dataset_id", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["blob_id"], ["blobs.id"], name="fk_chunk_parts_blob_id"),
        sa.PrimaryKeyConstraint("dataset_id", "number", "edition", name="pk_chunk_parts"),
    )
    op.create_index("ix_chunk_parts_blob_id", "chunk_parts", ["blob_id"])
