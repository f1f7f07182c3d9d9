"""Events say which submission brought them, and which one they undo."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for name in ("submission_id", "source", "undoes"):
        op.add_column("events", sa.Column(name, sa.Text(), nullable=True))
    # Results that came in one request share a revision, which nothing else with a result has.
    # A study's id holds 16 hex digits; with the revision, they give an id that no other study has.
    op.execute(
        """
        UPDATE events
        SET submission_id = 'su_' || substr(study_id, 4) || '_' || CAST(revision AS TEXT)
        WHERE action IN ('measured', 'replicated', 'corrected', 'failed', 'unmeasurable')
        """
    )
    # A value that an outcome displaced, and a note, carry the same time as their request's results.
    op.execute(
        """
        UPDATE events
        SET submission_id = 'su_' || substr(study_id, 4) || '_' || CAST(revision AS TEXT)
        WHERE action IN ('retracted', 'noted') AND (study_id, revision, recorded_at) IN (
            SELECT study_id, revision, recorded_at FROM events WHERE submission_id IS NOT NULL
        )
        """
    )
