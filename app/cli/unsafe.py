"""Settings under which the service must not start, each with its remedy."""

from collections.abc import Iterator
from ipaddress import ip_address
from urllib.parse import parse_qs, urlsplit

from sqlalchemy import text

from app.settings import Settings
from app.store.database import Store
from app.store.request_role import request_role_name

_UNSAFE_IF_OFF = text("SELECT name FROM pg_settings WHERE name IN ('fsync', 'synchronous_commit') AND setting = 'off'")


def unsafe_address(settings: Settings, host: str) -> Iterator[str]:
    url = urlsplit(settings.base_url)
    if url.scheme not in ("http", "https") or not url.hostname or url.path.strip("/") or url.query:
        yield "INTERLOCK_BASE_URL must look like https://interlock.example.org, with no path."
    elif not settings.is_https and not (_is_local(host) and _is_local(url.hostname)):
        yield (
            "Passwords and closed reports would cross the network in clear. Put a TLS proxy in front, and set "
            "INTERLOCK_BASE_URL to its https address."
        )


def unsafe_storage(settings: Settings) -> Iterator[str]:
    secret = settings.home / "secret"
    if settings.secret is None and secret.exists() and secret.stat().st_mode & 0o077:
        yield f"Other users can reach the secret. Run: chmod 600 {secret}"
    url = urlsplit(settings.database_url.get_secret_value()) if settings.database_url else None
    if url and url.hostname and not _is_local(url.hostname) and "sslmode" not in parse_qs(url.query):
        yield (
            "The database is on another machine, and its address does not say how to protect the connection. End "
            "INTERLOCK_DATABASE_URL with ?sslmode=verify-full, or with ?sslmode=disable on a private network."
        )


def unsafe_database(store: Store) -> Iterator[str]:
    with store.transaction() as db:
        for name in db.scalars(_UNSAFE_IF_OFF):
            yield f"PostgreSQL could lose what it has acknowledged. Set {name} = on in its configuration."


def advice_on_role(store: Store) -> str | None:
    if store.request_role is not None:
        return None
    with store.engine.connect() as connection:
        role, owner = request_role_name(connection), connection.scalar(text("SELECT current_user"))
    return (
        "Requests run as the tables' owner, whom row-level security binds but who could switch it off. For an "
        f'unprivileged role, have a superuser run: CREATE ROLE "{role}"; GRANT "{role}" TO "{owner}";'
    )


def _is_local(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
