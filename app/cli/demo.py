"""`interlock demo`: the examples, taken mid-trial through the same services that people use."""

import json
import secrets
from datetime import timedelta
from pathlib import Path

from app.cli.running import opened, read_settings
from app.cli.serving import address_of, listen, run_server
from app.firewall import accounts, approvals, memberships, roles
from app.firewall.policy import UNBLINDED, Member, Person
from app.intake.arrangement import Upload
from app.private_files import write_private
from app.store.base import Label, now
from app.store.database import Db, Store
from app.store.people import Role
from app.store.records import Advice
from app.store.screened import Category
from app.synthetic.examples import Example, Step, example_names, load_example
from app.synthetic.simulation import simulate
from app.trials import answers, keys, plan_versions, recommendations, releases, reviews, runs, snapshots
from app.trials.board import comments, meetings, voting
from app.trials.exchange import documents
from app.trials.worker import work_until_idle
from app.web.application import create_app

_OPERATOR = "operator"
_CHARTER = Upload(
    "charter.txt", b"A synthetic charter. The board meets at each planned review, and decides by majority.\n"
)
_COMMENT = "A synthetic comment: please leave time at the meeting for the serious adverse events."


def demo(*, home: Path, port: int) -> None:
    settings = read_settings(home)
    with listen("127.0.0.1", port) as listener, opened(settings, demo=True) as store:
        print("Setting up the demo, which takes about half a minute the first time…", flush=True)
        sign_ins = home / "demo-accounts.json"
        passwords = _known_passwords(sign_ins)
        people = _people(store, passwords)
        for name in example_names():
            _add_trial(store, load_example(name), people, passwords)
        listed = [{"role": role, "email": people[role].email, "password": passwords[role]} for role in people]
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_private(sign_ins, json.dumps(listed, indent=1) + "\n")
        print(f"\nThe demo, whose data is synthetic, is at {address_of(listener)}\n")
        print(*(f"  {each['role']:14} {each['email']:28} {each['password']}" for each in listed), sep="\n")
        print(f"\nThese sign-ins are also in {sign_ins}. Start with the chair. Press Ctrl+C to stop.", flush=True)
        run_server(create_app(store, settings), listener)


def _spoken(role: Role) -> str:
    return role.replace("-", " ")


def _known_passwords(sign_ins: Path) -> dict[str, str]:
    fresh = {role: secrets.token_hex(8) for role in (*map(_spoken, Role), _OPERATOR)}
    kept = json.loads(sign_ins.read_text(encoding="utf-8")) if sign_ins.exists() else []
    return fresh | {each["role"]: each["password"] for each in kept}


def _people(store: Store, passwords: dict[str, str]) -> dict[str, Person]:
    with store.transaction() as db:
        return {
            role: accounts.demo_account(
                db,
                email=f"{role.replace(' ', '-')}@example.org",
                name=f"Demo {role}",
                password=password,
                is_operator=role == _OPERATOR,
            )
            for role, password in passwords.items()
        }


def _add_trial(store: Store, example: Example, people: dict[str, Person], passwords: dict[str, str]) -> None:
    operator, code = people[_OPERATOR], example.scenario.code
    with store.unrestricted() as db:
        if any(trial.code == code for trial in memberships.all_trials(db, operator)):
            return
        print(f"  {example.plan.title}", flush=True)
        trial = memberships.create_trial(db, operator, code=code, title=example.plan.title)
        for role in sorted(Role, key=lambda role: (role in UNBLINDED, role is not Role.ADMINISTRATOR)):
            granted = roles.grant(db, operator, trial.id, email=people[_spoken(role)].email, role=role)
            if role in UNBLINDED:
                approver = Role.SPONSOR if role is Role.ADMINISTRATOR else Role.ADMINISTRATOR
                approvals.approve(db, people[_spoken(approver)], trial.id, granted.id)
        team = {role: memberships.member_of(db, people[_spoken(role)], trial.id) for role in Role}
        draft = plan_versions.load_draft(db, team[Role.STATISTICIAN], Upload("plan.yaml", example.plan_text.encode()))
        plan_versions.lock(db, team[Role.STATISTICIAN], draft.id)
        charter = documents.upload(
            db, team[Role.SPONSOR], _CHARTER, label=Label.OPEN, title="The board's charter", category=Category.CHARTER
        )
        documents.confirm(db, team[Role.ADMINISTRATOR], charter.id, label=Label.OPEN)
    for number, step in example.scenario.steps()[: len(example.scenario.demo)]:
        _hold_review(store, example, number, step, team, passwords[Role.CHAIR])
    with store.unrestricted() as db:
        _arrange_meeting(db, example, team)


def _arrange_meeting(db: Db, example: Example, team: dict[Role, Member]) -> None:
    if any(step.advice == "stop" for step in example.scenario.demo):
        return
    decided = sum(step.stage in ("signed", "accepted") for step in example.scenario.demo)
    starts_at = (now() + timedelta(days=14)).replace(hour=14, minute=0, second=0, microsecond=0)
    number, step = example.scenario.steps()[decided]
    meetings.schedule(db, team[Role.CHAIR], starts_at=starts_at, review=number, routine=step.routine, is_open=True)


def _hold_review(
    store: Store, example: Example, number: int | None, step: Step, team: dict[Role, Member], password: str
) -> None:
    data = simulate(example, subjects=step.subjects, events=step.events, seed=example.scenario.seed)
    with store.unrestricted() as db:
        snapshot = snapshots.upload(db, team[Role.DATA_MANAGER], data.blinded, cutoff=data.cutoff)
        if example.plan.needs_a_key:
            keys.ask(db, team[Role.CHAIR], cutoff=data.cutoff)
            keys.upload(db, team[Role.KEY_HOLDER], data.key)
        if step.stage == "uploaded":
            return
        run = runs.request(db, team[Role.STATISTICIAN], snapshot_id=snapshot.id, review=number, routine=step.routine)
    work_until_idle(store)
    with store.unrestricted() as db:
        review = releases.release(db, team[Role.STATISTICIAN], run.id)
        adopt = step.stage == "accepted"
        advice = Advice.MODIFY if adopt else Advice(step.advice)
        reviews.report(db, team[Role.MEMBER], review.id, Label.CLOSED)
        voting.declare(db, team[Role.MEMBER], review.id)
        voting.vote(db, team[Role.MEMBER], review.id, advice=advice)
        if step.stage == "released":
            comments.add(db, team[Role.MEMBER], review.id, text=_COMMENT)
            return
        signed = recommendations.sign(
            db, team[Role.CHAIR], review.id, advice=advice, message="", adopt=adopt, password=password
        )
        if advice in (Advice.CONTINUE, Advice.MODIFY):
            answers.answer(db, team[Role.SPONSOR], signed.id, accept=True, note="")
