from uuid import uuid4

import pytest

from tests.support.site import ok, refusal


@pytest.fixture
def name():
    return f"person-{uuid4().hex[:8]}"


def revoke(trial, membership):
    return trial.site.person("operator").delete(f"/api/v1/trials/{trial.id}/members/{membership['id']}")


def test_an_unblinded_role_needs_a_second_person_and_an_account_that_is_its_owners(trial, name):
    proposed = ok(trial.grant(name, "member", by="administrator"))
    assert "must first set a password and an authenticator" in refusal(trial.approve(proposed, by="chair"))
    trial.site.secure(name)
    assert trial.get(name, "/reviews").status_code == 404
    for who in ("administrator", "operator"):
        assert "not whoever proposed it" in refusal(trial.approve(proposed, by=who))
    for who in (name, "sponsor", "member"):
        assert trial.approve(proposed, by=who).status_code == 404
    assert "Approve 1 unblinded role" in trial.site.person("chair").get("/").text
    ok(trial.approve(proposed, by="chair"))
    assert "already been approved" in refusal(trial.approve(proposed, by="statistician"))
    ok(trial.get(name, "/reviews"))


def test_the_sponsor_approves_only_until_the_closed_side_can_and_that_never_comes_back(site, name):
    trial = site.new_trial(people={"sponsor": "sponsor"})
    site.secure("chair")
    site.secure(name)
    chair = ok(trial.approve(ok(trial.grant("chair", "chair")), by="sponsor"))
    assert trial.approve(ok(trial.grant(name, "administrator")), by="sponsor").status_code == 404
    assert "Nobody else could then approve" in refusal(revoke(trial, chair))


def test_unblinding_is_permanent_and_revocation_immediate(trial, name):
    ok(revoke(trial, ok(trial.grant(name, "member"))))
    ok(revoke(trial, ok(trial.grant(name, "sponsor"))))
    membership = trial.admit(name, "member")
    assert "already has a role" in refusal(trial.grant(name, "chair"))
    ok(trial.get(name, "/reviews"))
    ok(revoke(trial, membership))
    assert trial.get(name, "/reviews").status_code == 404
    assert "can never hold a blinded role" in refusal(trial.grant(name, "sponsor"))
    ok(trial.grant(name, "chair"))


def test_nobody_grants_a_role_to_themselves_or_to_an_operator(trial):
    for name, by in (("operator", "operator"), ("operator", "administrator"), ("administrator", "administrator")):
        assert "Nobody grants a role to themselves" in refusal(trial.grant(name, "statistician", by=by))
