"""Every setting. Each is also a variable: FEWLABELS_ and its name in capitals."""

import os
from ipaddress import IPv4Network, IPv6Network
from pathlib import Path
from typing import Annotated, Any

from pydantic import DirectoryPath, Field, PositiveFloat, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from fewlabels.tables import Limits


def _default_cache_dir() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "fewlabels"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="FEWLABELS_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=1, le=65_535)] = 8000
    workers: PositiveInt = 1
    database_url: str = "sqlite:///fewlabels.db"
    cache_dir: Path = Field(default_factory=_default_cache_dir)
    cache_bytes: PositiveInt = 16 * 2**30
    image_dir: DirectoryPath | None = None
    dask_scheduler: str | None = None
    admin_token: Annotated[SecretStr, Field(min_length=20)] | None = None
    cors_origins: Annotated[tuple[str, ...], NoDecode] = ()
    webhook_networks: Annotated[tuple[IPv4Network | IPv6Network, ...], NoDecode] = ()
    access_log: bool = False
    stale_seconds: PositiveFloat = 60
    receipt_days: PositiveFloat = 30
    lock_seconds: PositiveFloat = 30
    max_running: PositiveInt = 4
    max_waiting: PositiveInt = 200

    max_bytes: PositiveInt = Limits.max_bytes
    max_json_bytes: PositiveInt = 64 * 2**20
    max_json_depth: PositiveInt = Limits.max_json_depth
    max_rows: PositiveInt = Limits.max_rows
    max_columns: PositiveInt = Limits.max_columns
    max_terms: PositiveInt = 1_000
    max_levels: PositiveInt = Limits.max_levels
    max_batch_size: PositiveInt = 100_000
    max_cells: PositiveInt = 200_000_000
    max_focus: PositiveInt = 4_000_000
    max_measurement_rows: PositiveInt = Limits.max_measurement_rows
    max_line_bytes: PositiveInt = Limits.max_line_bytes
    max_workbook_memory: PositiveInt = Limits.max_workbook_memory

    @property
    def heartbeat_seconds(self) -> float:
        return min(1.0, self.stale_seconds / 5)

    @property
    def model_limits(self) -> dict[str, int]:
        return {"max_terms": self.max_terms, "max_levels": self.max_levels}

    @field_validator("cors_origins", "webhook_networks", mode="before")
    @classmethod
    def _split_at_commas(cls, given: Any) -> Any:
        if isinstance(given, str):
            return tuple(part.strip().rstrip("/") for part in given.split(",") if part.strip())
        return given
