from datetime import timedelta
from uuid import uuid4

import pytest
from sqlalchemy import select, update

from app.firewall.links import invite_operator
from app.store.base import now
from app.store.people import Account, Link, SignIn
from app.store.trail import AuditEntry
from tests.support.site import PASSWORD, ok, refusal, running_site


@pytest.fixture
def name():
    return f"person-{uuid4().hex[:8]}"


def invite(site, name):
    return site.person("operator").post("/api/v1/accounts", json={"email": f"{name}@example.org", "name": name})


def accept(site, invitation, password=PASSWORD):
    return site.stranger().post(f"/api/v1/invitations/{invitation['token']}", json={"password": password})


def test_an_invitation_works_once_and_cannot_take_over_an_account(site, name):
    lost, invitation = ok(invite(site, name)), ok(invite(site, name))
    assert accept(site, lost).status_code == 404
    assert "12 to 200 characters" in refusal(accept(site, invitation, "short"))
    ok(accept(site, invitation))
    assert accept(site, invitation).status_code == 404
    assert "already an account" in refusal(invite(site, name.upper()))


def test_an_invitation_lapses(site, name):
    invitation = ok(invite(site, name))
    with site.store.transaction() as db:
        db.execute(update(Link).where(Link.account_id == invitation["account"]["id"]).values(expires_at=now()))
    assert accept(site, invitation).status_code == 404
    assert "ask the operator for a new link" in site.stranger().get(f"/invitations/{invitation['token']}").text


def test_neither_password_nor_session_token_is_stored(site, name):
    token = site.person(name).cookies["interlock_session"]
    with site.store.transaction() as db:
        row = db.scalars(select(SignIn).join(Account).where(Account.name == name)).one()
    assert row.account.password_hash.startswith("$argon2id$")
    assert token not in row.token_hash


def test_a_wrong_password_and_an_unknown_account_answer_alike_and_are_recorded(site, name):
    site.person(name)
    replies = [
        site.stranger().post("/api/v1/session", json={"email": email, "password": "not the password"})
        for email in (f"{name}@example.org", "nobody@example.org", "no\x00body")
    ]
    assert {(reply.status_code, reply.text) for reply in replies} == {(401, replies[0].text)}
    with site.store.unrestricted() as db:
        assert "sign-in-failed" in db.scalars(select(AuditEntry.action).where(AuditEntry.target.contains(name))).all()


def test_a_bearer_token_needs_no_csrf_token_and_ends_on_sign_out(site, name):
    site.person(name)
    client = site.stranger()
    token = ok(client.post("/api/v1/session", json={"email": f"{name}@example.org", "password": PASSWORD}))["token"]
    client.headers["Authorization"] = f"Bearer {token}"
    assert ok(client.get("/api/v1/trials")) == []
    ok(client.delete("/api/v1/session"))
    assert client.get("/api/v1/trials").status_code == 401


@pytest.mark.parametrize(
    ("column", "age"), [("last_seen_at", timedelta(minutes=61)), ("created_at", timedelta(hours=13))]
)
def test_a_session_ends_when_idle_or_old(site, name, column, age):
    client = site.person(name)
    with site.store.transaction() as db:
        account = select(Account.id).where(Account.name == name).scalar_subquery()
        db.execute(update(SignIn).where(SignIn.account_id == account).values({column: now() - age}))
    assert client.get("/account").headers["location"] == "/login?next=%2Faccount"


def test_changing_the_password_signs_out_everywhere(site, name):
    here, elsewhere = site.person(name), site.signed_in(f"{name}@example.org")
    form = {"current": "wrong", "password": "another long password", "again": "another long password"}
    assert "That is not right" in here.post("/account", data=form).text
    assert here.post("/account", data=form | {"current": PASSWORD}).status_code == 303
    assert elsewhere.get("/api/v1/trials").status_code == 401
    ok(site.signed_in(f"{name}@example.org", form["password"]).get("/api/v1/trials"))


@pytest.mark.parametrize(
    ("wanted", "reached"), [("/account", "/account"), ("//elsewhere.example", "/"), ("/\\elsewhere", "/")]
)
def test_signing_in_leads_only_to_our_own_pages(site, wanted, reached):
    site.person("visitor")
    reply = site.stranger().post("/login", data={"email": "Visitor@example.org ", "password": PASSWORD, "next": wanted})
    assert reply.headers["location"] == reached
    assert "HttpOnly" in reply.headers["set-cookie"]


def test_behind_https_the_cookie_is_secure(postgres):
    with running_site(postgres, base_url="https://interlock.example") as site:
        with site.store.transaction() as db:
            token = invite_operator(db, email="operator@example.org", name="Operator").token
        ok(accept(site, {"token": token}))
        reply = site.stranger().post("/login", data={"email": "operator@example.org", "password": PASSWORD})
    assert "Secure" in reply.headers["set-cookie"]
    assert "strict-transport-security" in reply.headers


def test_typed_text_stays_text(site):
    title = "<script>alert(1)</script>'); DROP TABLE trials; --"
    trial = site.new_trial(title=title, people={"sponsor": "sponsor"})
    assert ok(trial.get("sponsor"))["title"] == title
    assert "<script>" not in ok(trial.page("sponsor")) + ok(site.person("operator").get("/operator"))
    assert "control characters" in refusal(
        site.person("operator").post("/api/v1/trials", json={"code": "a\x00", "title": "b"})
    )
