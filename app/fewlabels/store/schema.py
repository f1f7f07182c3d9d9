"""The tables. A change here needs a migration; a test compares the two."""

from datetime import UTC, datetime
from typing import Any

from pydantic_core import from_json, to_json
from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    false,
    or_,
)

# Column types that behave alike on SQLite and Postgres.


class UserText(TypeDecorator[str]):
    """Text from outside. Postgres cannot hold NUL, so neither database is given one."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and value.replace("\x00", "\ufffd")


class Json(TypeDecorator[Any]):
    """JSON kept as text, which preserves key order and every digit. Bytes are taken to be JSON already."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return None if value is None else (value if isinstance(value, bytes) else to_json(value)).decode()

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        return None if value is None else from_json(value)


class Moment(TypeDecorator[datetime]):
    """A time in UTC, whatever the database's own zone."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)


def _owner(name: str, table: str, **options: Any) -> Column[str]:
    return Column(name, UserText, ForeignKey(f"{table}.id", ondelete="CASCADE"), nullable=False, **options)


datasets = Table(
    "datasets",
    metadata,
    Column("id", UserText, primary_key=True),
    Column("name", UserText, nullable=False),
    Column("id_column", UserText),
    Column("column_list", Json, nullable=False),
    Column("notices", Json, nullable=False),
    Column("rows", BigInteger, nullable=False),
    Column("registered", Boolean, nullable=False),
    Column("created_at", Moment, nullable=False),
)

# An upload has a row here only while it runs. Blobs with neither an upload nor a chunk are swept.
uploads = Table(
    "uploads",
    metadata,
    Column("id", UserText, primary_key=True),
    Column("alive_at", Moment, nullable=False),
)

blobs = Table(
    "blobs",
    metadata,
    Column("id", UserText, primary_key=True),
    Column("upload_id", UserText, nullable=False),
    Column("data", LargeBinary, nullable=False),
)

# A chunk's rows are in a blob, or at a location in a registered Parquet file.
chunks = Table(
    "chunks",
    metadata,
    _owner("dataset_id", "datasets", primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("start", BigInteger, nullable=False),
    Column("rows", Integer, nullable=False),
    Column("blob_id", UserText, ForeignKey("blobs.id"), index=True),
    Column("location", Json),
)

# A chunk's cells in the columns that an edition added. Chunks that were appended since have them already.
chunk_parts = Table(
    "chunk_parts",
    metadata,
    _owner("dataset_id", "datasets", primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("edition", Integer, primary_key=True, autoincrement=False),
    Column("blob_id", UserText, ForeignKey("blobs.id"), nullable=False, index=True),
)

studies = Table(
    "studies",
    metadata,
    Column("id", UserText, primary_key=True),
    _owner("dataset_id", "datasets", index=True),
    Column("name", UserText, nullable=False),
    Column("budget", Integer),
    Column("cost_budget", Double),
    Column("revision", Integer, nullable=False),
    Column("last_event", Integer, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("archived", Boolean, nullable=False, server_default=false()),
    Column("instructions", UserText),
    Column("shown_columns", Json),
    Column("second_share", Double),
    Column("display", Json),
    # The study's result columns, each with the revision that made it one, or all at which that changed.
    Column("imported_columns", Json, nullable=False, server_default="{}"),
    # Of its dataset: when the study was made, and now.
    Column("first_edition", Integer, nullable=False, server_default="0"),
    Column("edition", Integer, nullable=False, server_default="0"),
)

responses = Table(
    "responses",
    metadata,
    _owner("study_id", "studies", primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("name", UserText, nullable=False),
    Column("labels", Json),
    Column("notices", Json, nullable=False),
    Column("estimator", UserText, nullable=False),
    Column("variance", UserText, nullable=False),
    Column("target_se", Json),
    Column("unit", UserText),
    Column("plausible_range", Json),
    Column("tolerance", Double),
    Column("added_at", Integer, nullable=False),
    Column("model_revision", Integer, nullable=False),
    Column("pool_revision", Integer, nullable=False),
    Column("named_at", Integer, nullable=False, server_default="0"),
    Column("removed_at", Integer),
)

questions = Table(
    "questions",
    metadata,
    _owner("study_id", "studies", primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("name", UserText, nullable=False),
    Column("response", Integer, nullable=False),
    Column("kind", UserText, nullable=False),
    # Those that were given, with the dataset's own names and values.
    Column("fields", Json, nullable=False),
    Column("target_margin", Double),
)

# The figures that were last computed for /metrics. They are here so that all workers serve the same.
digests = Table(
    "digests",
    metadata,
    _owner("study_id", "studies", primary_key=True),
    Column("release", UserText, nullable=False),
    Column("figures", Json, nullable=False),
)

# One summary for a response's start, each change of model and each append, so that earlier fits can be had.
pools = Table(
    "pools",
    metadata,
    _owner("study_id", "studies", primary_key=True),
    Column("response", Integer, primary_key=True, autoincrement=False, default=0),
    Column("revision", Integer, primary_key=True, autoincrement=False),
    Column("summary", Json, nullable=False),
)

batches = Table(
    "batches",
    metadata,
    Column("id", UserText, primary_key=True),
    _owner("study_id", "studies"),
    Column("number", Integer, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("request", Json, nullable=False),
    Column("rule", Json, nullable=False),
    Column("efficiency", Double),
    Column("cost", Double),
    Column("notices", Json, nullable=False),
    Column("created_by", UserText, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("cancelled_at", Moment),
    Index(None, "study_id", "number", unique=True),
)

# In the batch's order, as little-endian arrays of int64, float64 and int64.
batch_items = Table(
    "batch_items",
    metadata,
    _owner("batch_id", "batches", primary_key=True),
    Column("positions", LargeBinary, nullable=False),
    Column("probabilities", LargeBinary, nullable=False),
    Column("draws", LargeBinary, nullable=False),
)

# A copy of each row that a study has touched, with its present state. The key gives a row one batch
# and one claim at a time. Postgres would check the foreign key with a query for each row of a batch, so
# there a trigger deletes a study's copies instead. Add copies only under the study's lock.
study_rows = Table(
    "study_rows",
    metadata,
    _owner("study_id", "studies", primary_key=True),
    Column("position", BigInteger, primary_key=True, autoincrement=False),
    Column("row_id", UserText, nullable=False),
    Column("status", UserText, nullable=False),
    Column("excluded", Boolean, nullable=False),
    Column("batch_id", UserText),
    Column("claim_id", UserText),
    Column("cost", Double),
    Column("covariates", Json, nullable=False),
    # The status for `each` response, and those that a batch has `asked` for. Null if only the first has one.
    Column("statuses", Json),
    Index(None, "study_id", "row_id", unique=True),
)

# Append-only, and the home of every measurement: an event's reading stands until a later
# event supersedes it.
events = Table(
    "events",
    metadata,
    _owner("study_id", "studies", primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("revision", Integer, nullable=False),
    Column("action", UserText, nullable=False),
    Column("position", BigInteger),
    Column("batch_id", UserText),
    Column("value", Double),
    # In the place of a value: a class, or the limits of a censored reading.
    Column("label", UserText),
    Column("below", Double),
    Column("above", Double),
    Column("supersedes", Integer),
    Column("note", UserText),
    Column("reason", UserText),
    Column("flag", UserText),
    Column("recorded_by", UserText, nullable=False),
    Column("recorded_at", Moment, nullable=False),
    Column("submission_id", UserText),
    # The file or column that a submission came from, on its first event.
    Column("source", UserText),
    Column("undoes", UserText),
    Column("response", Integer, nullable=False, server_default="0"),
    # What code needs of all that `note` and `reason` tell a person.
    Column("facts", Json),
    Index(None, "study_id", "position", "number", unique=True),
    sqlite_with_rowid=False,
)
HAS_READING = or_(*(events.c[name].is_not(None) for name in ("value", "label", "below", "above")))

claims = Table(
    "claims",
    metadata,
    Column("id", UserText, primary_key=True),
    _owner("study_id", "studies", index=True),
    Column("holder", UserText, nullable=False),
    Column("created_by", UserText, nullable=False),
    Column("expires_at", Moment, nullable=False),
)

draws = Table(
    "draws",
    metadata,
    Column("id", UserText, primary_key=True),
    _owner("study_id", "studies", index=True),
    Column("status", UserText, nullable=False),
    Column("progress", Double, nullable=False),
    Column("batch_id", UserText),
    Column("problem", Json),
    Column("alive_at", Moment, nullable=False),
)

webhooks = Table(
    "webhooks",
    metadata,
    Column("id", UserText, primary_key=True),
    _owner("study_id", "studies", index=True),
    Column("url", UserText, nullable=False),
    Column("events", Json, nullable=False),
    # Not a digest, since signing needs the secret itself.
    Column("secret", UserText, nullable=False),
    # The study's last event when it was last looked at for targets and disputes.
    Column("seen_event", Integer, nullable=False),
    Column("created_at", Moment, nullable=False),
)

# A message stays once it is sent or given up, with no `due_at`, so that nothing is told twice.
deliveries = Table(
    "webhook_deliveries",
    metadata,
    Column("id", UserText, primary_key=True),
    _owner("webhook_id", "webhooks", index=True),
    Column("body", UserText, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("due_at", Moment, index=True),
    Column("tries", Integer, nullable=False),
    Column("error", UserText),
)

# `study_id` has no foreign key: a token outlives its study, so deleting one cannot reopen the server.
tokens = Table(
    "tokens",
    metadata,
    Column("id", UserText, primary_key=True),
    Column("name", UserText, nullable=False),
    Column("digest", UserText, nullable=False, unique=True, index=True),
    Column("role", UserText, nullable=False),
    Column("study_id", UserText),
    Column("created_at", Moment, nullable=False),
    Column("revoked_at", Moment),
)

# A browser's sign-in. It names its token by the digest, so that it ends when the secret is replaced too.
sign_ins = Table(
    "sign_ins",
    metadata,
    Column("digest", UserText, primary_key=True),
    Column("token_digest", UserText, nullable=False),
    Column("expires_at", Moment, nullable=False),
)

# The first answer to each Idempotency-Key, written in the transaction that it reports.
receipts = Table(
    "receipts",
    metadata,
    Column("caller_id", UserText, primary_key=True),
    Column("key", UserText, primary_key=True),
    Column("fingerprint", UserText, nullable=False),
    Column("created_at", Moment, nullable=False, index=True),
    Column("answer", Json, nullable=False),
    # The study or dataset that it is deleted with. Deleting is rare, so posts are spared an index.
    Column("subject_id", UserText),
)
