"""An act whose sender loses a role or a session while it waits for the lock is refused, and leaves nothing."""

import time
from concurrent.futures import ThreadPoolExecutor
from uuid import UUID

import pytest
from sqlalchemy import func, select, text, update

from app.firewall import accounts
from app.store.base import now
from app.store.people import Account, ApiToken, Membership
from app.store.trail import AuditEntry
from tests.support.site import PASSWORD, ok, refusal, running_site, synthetic
from tests.support.trial import Trial

_WAITING = text("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted")


def overtaken(site, trial_id, request, change):
    """Send a request, and commit a change on another connection while the request waits for the lock."""
    with ThreadPoolExecutor() as pool:
        with site.store.unrestricted() as db:
            db.lock(trial_id and UUID(trial_id))
            reply = pool.submit(request)
            while not (reply.done() or db.scalar(_WAITING)):
                time.sleep(0.005)
            change(db)
        return reply.result()


def own_role(trial, name):
    account = select(Account.id).where(Account.name == name).scalar_subquery()
    return update(Membership).where(Membership.trial_id == UUID(trial.id), Membership.account_id == account)


def acts_in(site, trial):
    with site.store.unrestricted() as db:
        is_act = AuditEntry.trial_id == UUID(trial.id), AuditEntry.action != "refused"
        return db.scalar(select(func.count()).where(*is_act))


@pytest.fixture(scope="module")
def held(site):
    trial = site.new_trial()
    trial.lock_plan()
    trial.snapshot = trial.supply(100)
    trial.released = trial.review(trial.snapshot)
    return trial


def token_for(trial, name):
    body = {"trial_id": trial.id, "name": "A", "scope": "read", "days": 1, **trial.site.credentials(name)}
    return trial.site.person(name).post("/api/v1/tokens", json=body)


ACTS = {
    "lift the mask": ("chair", lambda t: t.post("chair", "/lift-mask", json={"reason": "A signal."})),
    "ask for the key": ("chair", lambda t: t.post("chair", "/key-requests", json={"cutoff": "2025-01-01"})),
    "send a key": ("key-holder", lambda t: t.upload_key(synthetic(100).key)),
    "send a snapshot": ("data-manager", lambda t: t.upload(synthetic(110).blinded, synthetic(110).cutoff)),
    "grant a role": ("administrator", lambda t: t.grant("newcomer", "sponsor", by="administrator")),
    "start a run": ("statistician", lambda t: t.request_run(t.snapshot, correction="A slip.")),
    "declare": ("member", lambda t: t.post("member", f"/reviews/{t.released['id']}/declaration", json={})),
    "comment": ("member", lambda t: t.post("member", "/comments", json={"text": "A comment."})),
    "send a message": ("sponsor", lambda t: t.send("sponsor", "data-manager")),
    "read a closed report": ("member", lambda t: t.get("member", f"/reviews/{t.released['id']}/closed-report")),
    "make a token": ("auditor", lambda t: token_for(t, "auditor")),
}


@pytest.mark.parametrize("act", ACTS)
def test_an_act_under_way_falls_with_its_role(site, held, act):
    (name, send), before = ACTS[act], acts_in(site, held)
    site.person("newcomer")
    revoke = own_role(held, name).values(revoked_at=now())
    reply = overtaken(site, held.id, lambda: send(held), lambda db: db.execute(revoke))
    with site.store.unrestricted() as db:
        db.execute(own_role(held, name).values(revoked_at=None))
    assert (reply.status_code, acts_in(site, held)) == (404, before)


def test_a_sponsor_who_is_shown_a_closed_report_cannot_finish_an_unscreened_message(site, held):
    show = own_role(held, "sponsor").values(shown_review_id=UUID(held.released["id"]))
    reply = overtaken(site, held.id, lambda: held.send("sponsor", "data-manager"), lambda db: db.execute(show))
    with site.store.unrestricted() as db:
        db.execute(own_role(held, "sponsor").values(shown_review_id=None))
    assert "rights in this trial changed" in refusal(reply)
    assert ok(held.get("data-manager", "/messages")) == []


@pytest.mark.parametrize("act", ["password", "token"])
def test_what_an_old_password_began_falls_with_a_reset(site, act):
    name = f"reset-{act}"
    trial, change = (
        site.new_trial(people={name: "sponsor"}),
        {"current": PASSWORD, "password": "x" * 20, "again": "x" * 20},
    )

    def send():
        return token_for(trial, name) if act == "token" else site.person(name).post("/account", data=change)

    def reset(db):
        accounts.set_password(db, accounts.with_email(db, f"{name}@example.org"), "the password after the reset")

    reply = overtaken(site, None, send, reset)
    assert reply.status_code == 401 or reply.headers["location"].startswith("/login?ended")
    assert site.signed_in(f"{name}@example.org", "the password after the reset")
    with site.store.unrestricted() as db:
        assert db.scalar(select(func.count()).where(ApiToken.trial_id == UUID(trial.id))) == 0


def test_a_vote_that_a_signature_overtakes_on_another_web_process_is_refused(site, held, postgres):
    review = held.released
    ok(held.vote(review, "continue"))
    with running_site(postgres, database_url=site.store.settings.database_url) as second, ThreadPoolExecutor() as pool:
        second.recovery_codes = site.recovery_codes
        second.person, body = lambda _: member, {"advice": "continue", **site.credentials("chair")}
        member = second.signed_in("member@example.org")
        with site.store.unrestricted() as db:
            db.lock(UUID(held.id))
            sends = [
                lambda: held.post("chair", f"/reviews/{review['id']}/recommendation", json=body),
                lambda: Trial(second, held.id).post("member", f"/reviews/{review['id']}/vote", json={"advice": "stop"}),
            ]
            replies = []
            for send in sends:
                replies.append(pool.submit(send))
                while not replies[-1].done() and db.scalar(_WAITING) < len(replies):
                    time.sleep(0.005)
        signed, voted = (reply.result() for reply in replies)
    assert ok(signed)["advice"] == "continue"
    assert "has signed" in refusal(voted)
