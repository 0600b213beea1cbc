"""Write archive.zip on a server of the first release. The README says how to run this.

The trial has an amendment that comes and goes, a correction, an accepted stop, and a final analysis on nearly all the
planned subjects, which only the record of that stop shows to be an overrun.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).parent


def hold_trial(site):
    from old_chains import STEP, Chain, cutoff_at, files_of, order, plan

    from tests.support.basics import ok

    text = plan(sizes=(100, 200, 400), analyses=order(STEP))
    chain, trial = Chain(text, [], y={100: 1.0, 200: 3.4, 380: 1.8}), site.new_trial(code="OLD")

    def supply(subjects):
        blinded, key = files_of(chain, subjects)
        ok(trial.upload_key(key))
        return ok(trial.upload([blinded], cutoff_at(subjects)))

    trial.lock_plan(text)
    ok(trial.answer(ok(trial.sign(trial.review(supply(100))))))
    trial.amend(text.replace("Second score", "Other score"))
    trial.amend(text.replace("Second score", "Further score"))
    snapshot = supply(200)
    trial.review(snapshot)
    ok(trial.answer(ok(trial.sign(trial.review(snapshot, correction="A reason"), "stop"))))
    trial.review(supply(380), review=3)
    return trial


def main():
    sys.path.append(str(HERE.parent))
    from app import __version__
    from app.archives.writing import write_archive
    from app.cli.running import trial_with_code
    from app.firewall.policy import COMMAND_LINE, Member
    from app.store.embedded import embedded_server
    from app.store.people import Role
    from tests.support.site import running_site

    assert __version__ == "0.1.0", "Put a checkout of the first release on PYTHONPATH."
    with TemporaryDirectory() as folder, embedded_server(Path(folder) / "database") as url, running_site(url) as site:
        hold_trial(site)
        with site.store.unrestricted() as db, (HERE / "archive.zip").open("xb") as file:
            row = trial_with_code(db, "OLD")
            write_archive(db, Member(COMMAND_LINE, row.id, row.code, row.title, Role.STATISTICIAN), file)


if __name__ == "__main__":
    main()
