"""A batch's items become three arrays, and Postgres no longer looks up the study of each row's copy."""

import numpy as np
import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

ITEMS = sa.text('SELECT "position", probability, draws FROM items WHERE batch_id = :batch ORDER BY number')
DELETE_COPIES = """
CREATE FUNCTION delete_study_rows() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'DELETE FROM ' || quote_ident(TG_TABLE_SCHEMA) || '.study_rows WHERE study_id = $1' USING OLD.id;
    RETURN NULL;
END $$
"""


def upgrade() -> None:
    arrays = ("positions", "probabilities", "draws")
    batch_items = op.create_table(
        "batch_items",
        sa.Column("batch_id", sa.Text(), nullable=False),
        *(sa.Column(name, sa.LargeBinary(), nullable=False) for name in arrays),
        sa.ForeignKeyConstraint(
            ["batch_id"], ["batches.id"], name="fk_batch_items_batch_id", ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("batch_id", name="pk_batch_items"),
    )
    if op.get_context().dialect.name == "postgresql":
        # A replica of an earlier release must not add a batch between the copy and the drop.
        op.execute("LOCK TABLE studies, batches, items, study_rows")
        for name in arrays:
            op.execute(f"ALTER TABLE batch_items ALTER COLUMN {name} SET STORAGE EXTERNAL")
        op.drop_constraint("fk_study_rows_study_id", "study_rows")
        op.execute(DELETE_COPIES)
        op.execute(
            "CREATE TRIGGER delete_study_rows AFTER DELETE ON studies "
            "FOR EACH ROW EXECUTE PROCEDURE delete_study_rows()"
        )
    connection = op.get_bind()
    for batch_id in connection.scalars(sa.text("SELECT id FROM batches")).all():
        rows = connection.execute(ITEMS, {"batch": batch_id}).all()
        # NumPy reads None as NaN.
        packed = {
            name: np.array([row[at] for row in rows], kind).tobytes()
            for at, (name, kind) in enumerate(zip(arrays, ("<i8", "<f8", "<i8"), strict=True))
        }
        connection.execute(batch_items.insert(), {"batch_id": batch_id, **packed})
    op.drop_table("items")
