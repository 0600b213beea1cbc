"""Setting up, or replacing, a person's authenticator."""

import re
from dataclasses import dataclass

import pyotp

from app.firewall import accounts, codes, credentials
from app.firewall.audit import Action
from app.firewall.policy import Person
from app.firewall.refusals import Refused
from app.store.database import Db
from app.store.people import Account


@dataclass(frozen=True)
class Offer:
    seed: str
    uri: str


def offer(person: Person, seed: str = "") -> Offer:
    """Offer a seed for a new authenticator.

    Nothing is stored until a code shows that the authenticator has the seed.
    """
    seed = seed if _is_seed(seed) else pyotp.random_base32()
    return Offer(seed, pyotp.TOTP(seed).provisioning_uri(name=person.email, issuer_name="Interlock"))


def set_up(db: Db, person: Person, *, seed: str, new_code: str, password: str, code: str = "") -> list[str]:
    """Set up an account's authenticator, end every session, and return the recovery codes.

    `code` is from the authenticator that this replaces.
    """
    step = codes.step_of(seed, new_code) if _is_seed(seed) else None
    if step is None:
        raise Refused("That is not the new authenticator's code. Check its clock, and type the newest code.")
    credentials.confirm(db, person, password, code)
    db.lock(None)
    account, recovery = db.get_one(Account, person.account_id), codes.new_recovery_codes()
    codes.keep_seed(db, account, seed)
    account.last_code_step, account.recovery_hashes = step, [codes.recovery_hash(each) for each in recovery]
    accounts.note_change(db, account, Action.SECOND_FACTOR_SET)
    return recovery


def _is_seed(text: str) -> bool:
    return re.fullmatch("[A-Z2-7]{32}", text) is not None
