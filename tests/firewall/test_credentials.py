"""Second factors, lock-out, resets and API tokens."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from uuid import uuid4

import pyotp
import pytest
from sqlalchemy import select, update

from app.cli.audit import audit
from app.firewall import approvals, codes, passwords
from app.firewall.refusals import Refused
from app.store.base import now
from app.store.people import Account, ApiToken, Trial
from tests.support.site import PASSWORD, SECRET, SEED, ok, refusal, site_with_mail

NEW = "quite another password"


@pytest.fixture
def name():
    return f"person-{uuid4().hex[:8]}"


def sign_in(site, name, password=PASSWORD, code=""):
    body = {"email": f"{name}@example.org", "password": password, "code": code}
    return site.stranger().post("/api/v1/session", json=body)


def change(site, name, **values):
    with site.store.transaction() as db:
        db.execute(update(Account).where(Account.name == name).values(**values))


def reset_link(site, name):
    [account] = (each for each in ok(site.person("operator").get("/api/v1/accounts")) if each["name"] == name)
    issued = ok(site.person("operator").post(f"/api/v1/accounts/{account['id']}/reset"))
    return f"/api/v1/invitations/{issued['token']}"


def test_codes_follow_rfc_6238(monkeypatch):
    # Its appendix B gives 07081804 for this seed at 1111111109 s, which is step 0x23523EC.
    monkeypatch.setattr(codes, "now", lambda: now().fromtimestamp(1111111109, now().tzinfo))
    assert codes.step_of("GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ", "081 804") == 0x23523EC
    assert codes.step_of("GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ", "081805é") is None


def test_each_code_works_once_and_a_password_alone_never(site, name):
    site.secure(name)
    code, [recovery, *_] = site.credentials(name)["code"], site.recovery_codes[name]
    tries = [("", 401), (code, 201), (code, 401), (recovery.upper(), 201), (recovery, 401)]
    assert [sign_in(site, name, code=each).status_code for each, _ in tries] == [status for _, status in tries]
    with site.store.transaction() as db:
        account = db.scalars(select(Account).where(Account.name == name)).one()
    assert SEED.encode() not in account.second_factor
    assert len(account.recovery_hashes) == 9


def test_an_authenticator_is_replaced_only_with_the_old_ones_code(site, name):
    site.secure(name)
    body = {"seed": "B" * 32, "new_code": pyotp.TOTP("B" * 32).now(), "password": PASSWORD}
    assert "not right" in refusal(site.person(name).post("/api/v1/second-factor", json=body))
    assert len(ok(site.person(name).post("/api/v1/second-factor", json=body | site.credentials(name)))) == 10
    assert site.person(name).get("/api/v1/trials").status_code == 401


def test_an_unblinded_role_cannot_be_used_without_a_second_factor(trial, name):
    trial.admit(name, "member")
    change(trial.site, name, second_factor=None)
    assert trial.get(name, "/reviews").status_code == 403
    assert trial.page(name).headers["location"] == "/account/second-factor"
    assert "Set up an authenticator" in trial.site.person(name).get("/").text


def test_five_wrong_tries_lock_an_account_for_a_while_and_nobody_can_tell(site, name):
    site.person(name)
    wrong = [sign_in(site, name, "not the password") for _ in range(5)]
    locked = sign_in(site, name)
    assert (locked.status_code, locked.text) == (401, wrong[0].text)
    change(site, name, attempted_at=now() - timedelta(minutes=16))
    ok(sign_in(site, name))


def test_the_servers_keeper_can_list_failed_sign_ins(site, name, settle, capsys):
    site.person(name)
    sign_in(site, name, "not the password")
    settle(database_url=site.store.url.render_as_string(), secret=SECRET)
    audit(home=None, action="accounts", checkpoint=None)
    assert capsys.readouterr().out.splitlines()[-1].split("\t")[1:3] == ["sign-in-failed", f"{name}@example.org"]


def test_guesses_sent_at_once_all_count(site, name, monkeypatch):
    site.person(name)
    checked, matches = [], passwords.matches
    monkeypatch.setattr(passwords, "matches", lambda hashed, typed: checked.append(hashed) or matches(hashed, typed))
    with ThreadPoolExecutor(12) as pool:
        list(pool.map(lambda n: sign_in(site, name, f"guess {n}"), range(12)))
    assert len(list(filter(None, checked))) == 5


def test_the_operator_cannot_take_over_an_unblinded_account_by_a_reset(trial, name):
    site = trial.site
    trial.admit(name, "member")
    puppet_trial = site.new_trial(people={"outsider": "administrator", name: "member"})
    ok(site.stranger().post(reset_link(site, name), json={"password": NEW}))
    assert site.person(name).get("/api/v1/trials").status_code == 401
    del site.recovery_codes[name]
    thief = site.signed_in(f"{name}@example.org", NEW)
    ok(thief.post("/api/v1/second-factor", json={"seed": SEED, "new_code": pyotp.TOTP(SEED).now(), "password": NEW}))
    site.recovery_codes[name] = []
    thief = site.signed_in(f"{name}@example.org", NEW)

    def waiting(each):
        return next(row for row in ok(each.get("operator", "/members")) if row["account"]["name"] == name)

    for operator in ("operator", "operator-2"):
        assert "must approve it" in refusal(trial.approve(waiting(trial), by=operator))
    ok(puppet_trial.approve(waiting(puppet_trial)))
    assert thief.get(f"/api/v1/trials/{trial.id}/reviews").status_code == 404
    assert "This account was reset" in trial.page("chair", "/members").text
    ok(trial.approve(waiting(trial), by="chair"))
    ok(thief.get(f"/api/v1/trials/{trial.id}/reviews"))


def test_the_trial_can_see_that_a_blinded_account_was_reset(trial, name):
    trial.admit(name, "sponsor")
    ok(trial.site.stranger().post(reset_link(trial.site, name), json={"password": NEW}))
    last = ok(trial.get("auditor", "/audit"))[0]
    assert (last["action"], last["target"]) == ("account-reset", f"sponsor {name}@example.org")
    assert f"{name}@example.org<br>Account set up or reset on" in trial.page("chair", "/members").text


def test_a_reset_with_the_second_factor_keeps_the_roles_and_works_once(trial, name):
    site = trial.site
    trial.admit(name, "member")
    link = reset_link(site, name)
    assert "code is not right" in refusal(site.stranger().post(link, json={"password": NEW, "code": "000000"}))
    ok(site.stranger().post(link, json=site.credentials(name, NEW)))
    assert site.stranger().post(link, json=site.credentials(name, NEW)).status_code == 404
    ok(site.signed_in(f"{name}@example.org", NEW).get(f"/api/v1/trials/{trial.id}/reviews"))


def test_a_link_dies_after_five_wrong_codes(site, name):
    site.secure(name)
    link = reset_link(site, name)
    tries = [site.stranger().post(link, json={"password": NEW, "code": "000000"}).status_code for _ in range(6)]
    assert tries == [422] * 5 + [404]


def test_the_command_line_restores_an_approver_only_when_none_is_left(site, name):
    trial = site.new_trial(people={name: "chair"})

    def restore():
        with site.store.transaction() as db:
            approvals.restore_approver(db, db.get_one(Trial, trial.id), f"{name}@example.org")

    with pytest.raises(Refused, match="who must do this"):
        restore()
    ok(site.stranger().post(reset_link(site, name), json={"password": NEW}))
    restore()
    assert [bool(row["approved_at"]) for row in ok(trial.get("operator", "/members"))] == [True]


def test_with_e_mail_the_operator_sees_no_link_and_a_mailbox_cannot_remove_a_second_factor(postgres):
    with site_with_mail(postgres) as site:
        invited = ok(site.person("operator").post("/api/v1/accounts", json={"email": "new@example.org", "name": "New"}))
        assert invited["token"] is None
        site.secure("chair")
        replies = [
            site.stranger().post("/forgotten", data={"email": f"{who}@example.org"})
            for who in ("chair", "chair", "nobody")
        ]
        assert len({(reply.status_code, reply.headers["location"]) for reply in replies}) == 1
        assert [letter["To"] for letter in site.letters() if "new password" in letter["Subject"]] == [
            "chair@example.org"
        ]
        link = site.last_link("chair@example.org").replace("http://127.0.0.1:8000", "/api/v1")
        assert "code is not right" in refusal(site.stranger().post(link, json={"password": NEW}))
        ok(site.stranger().post(link, json=site.credentials("chair", NEW)))
        assert site.letters()[-1]["Subject"] == "Your Interlock sign-in has changed"


@pytest.mark.parametrize("end", ["expiry", "revocation", "the role's revocation", "a new password"])
def test_an_api_token_ends_at_once(trial, name, end):
    site, membership = trial.site, trial.admit(name, "data-manager")
    body = {"trial_id": trial.id, "name": "A program", "scope": "read", "days": 91, "password": PASSWORD}
    assert "1 to 90 days" in refusal(site.person(name).post("/api/v1/tokens", json=body))
    token = ok(site.person(name).post("/api/v1/tokens", json=body | {"days": 1}))
    url, headers = f"/api/v1/trials/{trial.id}", {"Authorization": f"Bearer {token['token']}"}
    ok(site.stranger().get(url, headers=headers))
    if end == "expiry":
        with site.store.transaction() as db:
            db.execute(update(ApiToken).where(ApiToken.id == token["id"]).values(expires_at=now()))
    elif end == "revocation":
        ok(site.person(name).delete(f"/api/v1/tokens/{token['id']}"))
    elif end == "a new password":
        site.person(name).post("/account", data={"current": PASSWORD, "password": NEW, "again": NEW})
    else:
        ok(site.person("operator").delete(f"{url}/members/{membership['id']}"))
    assert site.stranger().get(url, headers=headers).status_code == 401
