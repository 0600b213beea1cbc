"""Every route, from the application's own table, against every kind of person."""

import pytest

from app.firewall import accounts
from tests.support.routes import ANYONE, POLICY, address, routes_of
from tests.support.site import EXAMPLE, ok

_SIGNS_OUT = {("POST", "/logout"), ("DELETE", "/api/v1/session")}
_CLOSED_PAGES = (
    "/keys",
    "/runs/{run_id}",
    "{label}-report",
    "/reviews",
    "{review_id}",
    "/closed-report",
    "/recommendation",
)


@pytest.fixture(scope="module")
def known(site):
    """Real identifiers for every path, in a trial that has one of everything."""
    site.new_trial(people={"outsider": "statistician"})
    trial = site.new_trial()
    trial.lock_plan()
    snapshot = trial.supply(100)
    review = trial.review(snapshot)
    recommendation = ok(trial.sign(review))
    draft = ok(trial.load_plan(EXAMPLE.plan_text + "# amended\n", "A reason"))
    amendment = ok(trial.post("statistician", f"/plans/{draft['id']}/lock"))
    with site.store.transaction() as db:
        token = accounts.invite_operator(db, email="invited@example.org", name="Invited").token
    return {
        "trial_id": trial.id,
        "snapshot_id": snapshot["id"],
        "review_id": review["id"],
        "run_id": review["run_id"],
        "draft_id": draft["id"],
        "version_id": amendment["id"],
        "recommendation_id": recommendation["id"],
        "token": token,
    }


def test_every_route_has_a_policy(site):
    assert routes_of(site.app) == sorted(POLICY)


@pytest.mark.parametrize("who", sorted(ANYONE))
def test_each_person_reaches_what_the_policy_allows_and_nothing_else(site, known, who):
    trial = site.new_trial(people={})
    trial.id = known["trial_id"]
    for (method, path), allowed in POLICY.items():
        client = site.stranger() if who == "stranger" else site.person(who)
        if (method, path) in _SIGNS_OUT and who != "stranger":
            client = site.signed_in(f"{who}@example.org")
        spare = {"membership_id": spare_membership(trial)} if "{membership_id}" in path else {}
        target = known | spare | {"version_id": known["draft_id"]} if path.endswith("/lock") else known | spare
        reply = client.request(method, address(path, **target))
        place = f"{who}: {method} {path} gave {reply.status_code}"
        to_sign_in = reply.status_code == 401 or reply.headers.get("location", "").startswith("/login")
        if who in allowed:
            assert reply.status_code in (200, 204, 303, 422), place
            assert not to_sign_in or (method, path) in _SIGNS_OUT, place
        elif who == "stranger":
            assert to_sign_in, place
        else:
            absent = client.request(method, address(path))
            assert (reply.status_code, reply.text) == (404, absent.text), place
        assert reply.headers["cache-control"] == "no-store", place
        assert "default-src 'none'" in reply.headers["content-security-policy"], place


def spare_membership(trial):
    trial.grant("spare", "member")
    return next(row["id"] for row in ok(trial.get("operator", "/members")) if row["account"]["name"] == "spare")


def test_a_record_cannot_be_reached_through_another_trial(site, known):
    [own] = ok(site.person("outsider").get("/api/v1/trials"))
    for method, path in POLICY:
        if any(f"{{{name}_id}}" in path for name in ("snapshot", "review", "run", "version", "recommendation")):
            reply = site.person("outsider").request(method, address(path, **known | {"trial_id": own["id"]}))
            assert reply.status_code == 404, f"{method} {path}"


def test_every_change_needs_the_csrf_token_and_our_own_site(site, known):
    for (method, path), allowed in POLICY.items():
        if method == "GET":
            continue
        client, url = site.person(min(allowed - {"stranger"})), address(path, **known)
        for headers in ({"Origin": "https://elsewhere.example"}, {"Sec-Fetch-Site": "cross-site"}):
            assert client.request(method, url, headers=headers).status_code == 403, path
        if allowed != ANYONE and "/calc/" not in path:
            assert client.request(method, url, headers={"X-CSRF-Token": "wrong"}).status_code == 403, path


def test_closed_pages_say_so(site, known):
    pages = [
        path
        for method, path in POLICY
        if method == "GET" and path.startswith("/trials") and path.endswith(_CLOSED_PAGES)
    ]
    assert len(pages) == len(_CLOSED_PAGES)
    for path in pages:
        page = ok(site.person(min(POLICY["GET", path])).get(address(path, **known)))
        assert '<body data-label="closed">' in page, path
        assert "For the unblinded side only" in page, path
