"""`interlock archive` and `interlock verify`."""

import zipfile
import zlib
from pathlib import Path

from pydantic import ValidationError

from app.archives.verifying import Archive
from app.archives.writing import write_archive
from app.cli.failure import Failure
from app.cli.running import opened, read_settings, trial_with_code
from app.firewall.policy import COMMAND_LINE, Member
from app.private_files import private_file
from app.software import versions
from app.store.database import Db
from app.store.people import Role
from app.store.records import Review
from app.trials.history import history

_MOST_SHOWN = 20
_COMPUTING = ("Interlock", "Python", "numpy", "pandas", "scipy", "statsmodels")


def archive(*, home: Path | None, code: str, out: Path, review: int | None) -> None:
    if out.exists():
        raise Failure(f"{out} exists. Choose a new name, so that no archive or backup is lost.")
    with opened(read_settings(home), demo=None) as store, private_file(out) as file, store.unrestricted() as db:
        trial = trial_with_code(db, code)
        member = Member(COMMAND_LINE, trial.id, trial.code, trial.title, Role.STATISTICIAN)
        manifest = write_archive(db, member, file, review=_review(db, member, review) if review else None)
    print(f"{out} holds {len(manifest.files):,} files. It is CLOSED and not encrypted: it has the key and all results.")


def verify(*, file: Path) -> None:
    try:
        with zipfile.ZipFile(file) as packed:
            is_sound = _report(Archive.read(packed))
    except (zipfile.BadZipFile, zlib.error, KeyError, ValidationError):
        raise Failure(
            f"{file} is not a whole archive of this Interlock. Try another copy, or a later version."
        ) from None
    if not is_sound:
        raise Failure("The archive does not verify.")


def _report(found: Archive) -> bool:
    here = versions()
    for name, version in found.manifest.software.items():
        if name in _COMPUTING and here.get(name) != version:
            print(f"Note: it was made with {name} {version}, and this is {here.get(name, 'without it')}.")
    if not _say("Files", list(found.damage()), "each has the manifest's hash"):
        return False
    verdicts = [_say("Audit trail", list(found.broken_chains()), "both chains are unbroken")]
    for review in (each for each in found.manifest.reviews if not each.is_input):
        verdicts.append(
            _say(f"{review.name} ({review.folder})", list(found.differences(review)), "every result is the same")
        )
    return all(verdicts)


def _say(what: str, faults: list[str], otherwise: str) -> bool:
    print(f"{what}: {f'{len(faults):,} wrong' if faults else otherwise}.", *faults[:_MOST_SHOWN], sep="\n  ")
    return not faults


def _review(db: Db, member: Member, place: int) -> Review:
    released = history(db, member).released
    if place > len(released):
        listed = "".join(
            f"\n  {number}: {each.name}, cut off on {each.cutoff}" for number, each in enumerate(released, 1)
        )
        raise Failure(f"There is no release {place}. There are {len(released)}.{listed}")
    return released[place - 1]
