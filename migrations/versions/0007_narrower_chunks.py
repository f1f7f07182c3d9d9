"""Chunks may hold byte planes and packed row numbers, which an earlier release would misread.

Chunks that are stored already are read as they are, so nothing is rewritten.
"""

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    pass
