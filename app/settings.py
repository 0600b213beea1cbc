"""Settings, read from INTERLOCK_* variables."""

from pathlib import Path

from pydantic import Field, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="INTERLOCK_", env_ignore_empty=True, frozen=True)

    home: Path = Path(".interlock")
    database_url: SecretStr | None = None
    secret: SecretStr | None = None
    base_url: str = "http://127.0.0.1:8000"
    idle_minutes: int = Field(default=60, gt=0)
    upload_megabytes: int = Field(default=200, gt=0, le=900)

    @property
    def is_https(self) -> bool:
        return self.base_url.startswith("https://")
