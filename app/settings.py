"""Settings, read from INTERLOCK_* variables."""

from pathlib import Path
from urllib.parse import urlsplit

from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="INTERLOCK_", env_ignore_empty=True, frozen=True)

    home: Path = Path(".interlock")
    database_url: SecretStr | None = None
    secret: SecretStr | None = None
    new_secret: SecretStr | None = None
    base_url: str = "http://127.0.0.1:8000"
    idle_minutes: int = Field(default=60, gt=0)
    upload_megabytes: int = Field(default=2_000, gt=0, le=4_000)
    worker_silence_seconds: float = Field(default=60, ge=1)
    smtp_url: SecretStr | None = None
    mail_from: str = Field(default="interlock@localhost", pattern=r"^[^@\s<>]+@[^@\s<>]+$")

    @field_validator("smtp_url")
    @classmethod
    def _names_a_mail_server(cls, url: SecretStr | None) -> SecretStr | None:
        parts = urlsplit(url.get_secret_value()) if url else None
        if parts and not (parts.scheme in ("smtp", "smtps") and parts.hostname and parts.port != 0):
            raise ValueError("it must look like smtp://user:password@host:587, or smtps://host")
        return url

    @property
    def is_https(self) -> bool:
        return self.base_url.startswith("https://")
