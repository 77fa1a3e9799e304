"""Settings, from environment variables that begin with MCAPP_."""

import os
import sys
from ipaddress import IPv4Network, IPv6Network
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import ByteSize, Field, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

_SCHEMES = ("redis", "rediss", "unix", "redis+sentinel", "rediss+sentinel")


def _default_data() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "mcapp"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="MCAPP_", env_ignore_empty=True, frozen=True)

    redis_url: str | None = Field(None, repr=False)
    redis_replicas: int = Field(0, ge=0)
    data: Path = Field(default_factory=_default_data)
    api_processes: int = Field(2, ge=1)
    worker_processes: int = Field(2, ge=1)
    quick_processes: int = Field(1, ge=0)
    worker_memory: ByteSize | None = Field(None, gt=0)
    # On macOS, the system's libraries can crash in a forked process.
    start_method: Literal["fork", "spawn"] = "spawn" if sys.platform == "darwin" else "fork"
    file_readers: int = Field(1, ge=1)
    auth: Literal["keys", "off"] = "keys"
    job_ttl_seconds: int = Field(30 * 24 * 3600, ge=1)
    max_waiting_jobs: int = Field(1000, ge=1)
    log_level: Literal["info", "warning", "error"] = "info"
    heartbeat_dir: Path | None = None
    lease_seconds: float = Field(15, ge=1)
    webhook_networks: Annotated[list[IPv4Network | IPv6Network], NoDecode] = []
    trusted_proxies: Annotated[list[IPv4Network | IPv6Network], NoDecode] = [
        IPv4Network("127.0.0.0/8"),
        IPv6Network("::1"),
    ]

    @field_validator("webhook_networks", "trusted_proxies", mode="before")
    @classmethod
    def _split(cls, value: Any) -> Any:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("redis_url")
    @classmethod
    def _is_a_redis_url(cls, url: str | None) -> str | None:
        if url is not None and url.partition("://")[0].lower() not in _SCHEMES:
            raise ValueError(f"expected a URL that begins with one of {', '.join(_SCHEMES)}, and ://")
        return url
