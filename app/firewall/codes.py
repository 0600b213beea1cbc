"""An authenticator's codes (RFC 6238), and the recovery codes that stand in for them."""

import re
import secrets

import pyotp

from app.firewall import passwords
from app.store.base import now
from app.store.database import Db
from app.store.people import Account

_RECOVERY_CODES = 10


def step_of(seed: str, code: str) -> int | None:
    """Return the time step to which an authenticator's code belongs, or None if it is wrong.

    One step either side of now is allowed, for clocks that drift.
    """
    authenticator, typed = pyotp.TOTP(seed), _bare(code)
    current = authenticator.timecode(now())
    steps = (current + 1, current, current - 1)
    return next((step for step in steps if secrets.compare_digest(authenticator.generate_otp(step), typed)), None)


def seed_of(db: Db, account: Account) -> str:
    assert account.second_factor is not None
    return db.vault.open(account.second_factor, place=f"second factor/{account.id}").decode()


def keep_seed(db: Db, account: Account, seed: str) -> None:
    account.second_factor = db.vault.seal(seed.encode(), place=f"second factor/{account.id}")


def new_recovery_codes() -> list[str]:
    """Make a set of recovery codes. Each has 80 bits, so that a plain hash is enough to protect it."""
    return ["-".join(secrets.token_hex(2) for _ in range(5)) for _ in range(_RECOVERY_CODES)]


def recovery_hash(code: str) -> str:
    return passwords.hash_token(_bare(code))


def _bare(code: str) -> str:
    return re.sub("[^0-9a-z]", "", code.lower())
