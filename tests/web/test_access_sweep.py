"""Every route, from the application's own table, against every kind of person."""

import re
from datetime import datetime

import pytest

from app.firewall import gate
from app.firewall.policy import HOLDERS, Permission
from app.store.base import now
from app.store.people import Role
from app.store.records import Kind
from app.web.application import create_app
from tests.support.routes import ANYONE, IN_USE, POLICY, address, routes_of
from tests.support.site import ok
from tests.support.trial import Trial

_SIGNS_OUT = {("POST", "/logout"), ("DELETE", "/api/v1/session")}
_CLOSED_PAGES = (
    "/keys /runs/{run_id} {label}-report /reviews {review_id} /closed-report /recommendation /meetings /ledger /alerts"
)


def test_every_route_has_a_policy(site):
    assert routes_of(site.app) == sorted(POLICY)


def test_a_planted_route_without_a_policy_is_caught(site):
    app = create_app(site.store, site.store.settings, with_worker=False)
    app.get("/trials/{trial_id}/planted")(lambda: "27/295")
    assert set(routes_of(app)) - set(POLICY) == {("GET", "/trials/{trial_id}/planted")}


@pytest.mark.parametrize("who", sorted(ANYONE))
def test_each_person_reaches_what_the_policy_allows_and_nothing_else(site, known, who):
    assert list(breaches(site, known, who, POLICY)) == []


def test_a_planted_permission_is_caught(site, known, monkeypatch):
    monkeypatch.setitem(HOLDERS, Permission.READ_CLOSED_REPORT, {*HOLDERS[Permission.ATTEND], Role.ADMINISTRATOR})
    reads = {route: people for route, people in POLICY.items() if route[1].endswith("/results")}
    assert [place.split()[-1] for place in breaches(site, known, "administrator", reads)] == ["200"]


def breaches(site, known, who, policy):
    trial, stranger, absent = Trial(site, known["trial_id"]), site.stranger(), {}
    for (method, path), allowed in policy.items():
        client = stranger if who == "stranger" else site.person(who)
        if (method, path) in _SIGNS_OUT and who != "stranger":
            client = site.signed_in(f"{who}@example.org")
        reply = client.request(method, address(path, **known | used_up_by(trial, path, known)))
        to_sign_in = reply.status_code == 401 or reply.headers.get("location", "").startswith("/login")
        if who in allowed:
            is_right = reply.status_code in (200, 201, 204, 303, 422) and (
                not to_sign_in or (method, path) in _SIGNS_OUT
            )
        elif who == "stranger":
            is_right = to_sign_in
        else:
            # A role gives nothing where the trial is absent, so only those who have none ask each route for one.
            alike = (method, path) if who in ("outsider", "operator") else path.startswith("/api/")
            if alike not in absent:
                absent[alike] = client.request(method, address(path)).text
            is_right = (reply.status_code, reply.text) == (404, absent[alike])
        is_guarded = (
            reply.headers["cache-control"] == "no-store"
            and "default-src 'none'" in reply.headers["content-security-policy"]
        )
        if not (is_right and is_guarded):
            yield f"{who}: {method} {path} gave {reply.status_code}"
        # A label whose field shares an id with a heading names the heading, and the field is left with no name.
        ids = re.findall(r'<[^<>]* id="([^"]+)"', reply.text) if "html" in reply.headers.get("content-type", "") else []
        if repeated := {each for each in ids if ids.count(each) > 1}:
            yield f"{who}: {method} {path} repeats the ids {repeated}"


def used_up_by(trial, path, known):
    """Identifiers of what a route spends, made anew for each call."""
    if "{membership_id}" in path:
        trial.grant("spare", "member")
        rows = ok(trial.get("operator", "/members"))
        return {"membership_id": next(row["id"] for row in rows if row["account"]["name"] == "spare")}
    if path.endswith("{document_id}/withdraw"):
        document = ok(trial.upload_document("member", label="closed"))
        return {"document_id": document["id"]}
    if "{token_id}" in path:
        body = {"trial_id": trial.id, "name": "A", "scope": "read", "days": 1, **trial.site.credentials("statistician")}
        return {"token_id": ok(trial.site.person("statistician").post("/api/v1/tokens", json=body))["id"]}
    if path.endswith(("{version_id}/withdraw", "/lock")):
        return {"version_id": known["plan_draft_id"]}
    return {}


def test_a_record_cannot_be_reached_through_another_trial(site, known):
    """Even by people who hold the same roles in both."""
    other = site.new_trial()
    other.lock_plan()
    for (method, path), allowed in IN_USE.items():
        if "{trial_id}" in path and path.count("_id}") > 1 and method == "GET":
            reply = site.person(min(allowed)).request(method, address(path, **known | {"trial_id": other.id}))
            assert reply.status_code == 404, f"{method} {path}"


def test_an_api_token_reaches_only_its_scope_in_its_trial(site, known):
    other, reached = site.new_trial(people={"statistician": "statistician"}), {}
    for scope, trial_id in (("read", known["trial_id"]), ("upload", known["trial_id"]), ("analyse", other.id)):
        body = {
            "trial_id": trial_id,
            "name": "A program",
            "scope": scope,
            "days": 1,
            **site.credentials("statistician"),
        }
        client = site.stranger()
        client.headers["Authorization"] = (
            f"Bearer {ok(site.person('statistician').post('/api/v1/tokens', json=body))['token']}"
        )
        replies = {
            route: client.request(route[0], address(route[1], **known)) for route in POLICY if POLICY[route] != ANYONE
        }
        reached[scope] = {
            route
            for route, reply in replies.items()
            if reply.status_code not in (303, 401, 404) and "/calc/" not in route[1]
        }
    own = {route for route in POLICY if "statistician" in POLICY[route] and route[1].startswith("/api/v1/trials/")}
    assert reached["read"] == {
        route for route in own if route[0] == "GET" and not re.search("/members$|/archives", route[1])
    }
    assert reached["upload"] == {
        route for route in own if re.search("/(snapshots|uploads)", route[1]) and "data-manager" in POLICY[route]
    }
    assert reached["analyse"] == set()


def test_no_download_can_run_as_a_page(site, known):
    unmapped = {"files": ("export.csv", b"Patient No,Age (years)\n1,60\n2,70\n")}
    uploads = address("/trials/{trial_id}/snapshots", **known)
    site.person("data-manager").post(uploads, files=unmapped, data={"cutoff": "2024-01-01"})
    for (method, path), allowed in IN_USE.items():
        if method == "GET" and re.search(r"(\.[\w{}]+|/file)$", path) and "/trials/" in path:
            headers = site.person(min(allowed)).get(address(path, **known)).headers
            assert headers["content-disposition"].startswith("attachment"), path
            assert headers["content-security-policy"].endswith("sandbox"), path
            assert ("html" in headers["content-type"], headers["x-content-type-options"]) == (False, "nosniff"), path


def test_every_change_needs_the_csrf_token_and_our_own_site(site, known):
    for (method, path), allowed in IN_USE.items():
        if method == "GET":
            continue
        client, url = site.person(min(allowed - {"stranger"})), address(path, **known)
        for headers in ({"Origin": "https://elsewhere.example"}, {"Sec-Fetch-Site": "cross-site"}):
            assert client.request(method, url, headers=headers).status_code == 403, path
        if allowed != ANYONE and "/calc/" not in path:
            assert client.request(method, url, headers={"X-CSRF-Token": "wrong"}).status_code == 403, path


_IN_AN_ARCHIVE = "archive, open report, closed report, lists and profiles, addendum, snapshot, key, other, charter"
# What the access report must gain from each route, by the end of its path. From any other route it gains nothing.
_SHOWS = {
    "/charters/{charter_id}/file": "charter",
    r"/open-report.*": "open report",
    r"/(closed|{label})-report.*|/results|/check.R|/ledger|/editor/finish|/{version_id}/changes": "closed report",
    r"^/trials/{trial_id}/reviews/{review_id}": "verdicts on the review's page, signature and votes",
    r"/reviews/{review_id}/(recommendation|disclosure)": "verdicts on the review's page",
    r"/lists.*|/listings.zip|/subjects/{number}": "lists and profiles",
    r"/addenda/{addendum_id}/(report|draft).*": "addendum",
    r"/analysis-data.zip": "analysis data, snapshot, key",
    r"/documents/{document_id}/file": "other",
    r"/quarantine/file": "quarantined upload",
    r"/archive.zip": f"{_IN_AN_ARCHIVE}, signature and votes",
    r"/packet.zip": "charter",
    r"/reviews/{review_id}/minutes/{session}(/draft.pdf)?": "signature and votes",
    r"/letter.pdf": "letter",
    r"/master-file.zip": "charter, letter, open report",
}


def miscounted(site, known, paths):
    """Fetch each path, and compare what the access report then says was seen meanwhile with what the route shows."""
    visits = []
    for path in paths:
        who = "statistician" if "statistician" in POLICY["GET", path] else min(POLICY["GET", path])
        start, reply = now(), site.person(who).get(address(path, **known))
        assert reply.status_code < 400 or reply.status_code == 422, path
        visits.append((path, who, start, now()))
    sightings = [
        (entry["type"].removesuffix(", waiting"), each["person"].split()[0], datetime.fromisoformat(each["at"]))
        for entry in ok(Trial(site, known["trial_id"]).get("administrator", "/access"))
        for each in entry["seen"]
    ]
    for path, who, start, end in visits:
        shown = next((things.split(", ") for ending, things in _SHOWS.items() if re.search(f"({ending})$", path)), [])
        counted = {(thing, person) for thing, person, at in sightings if start <= at <= end}
        if counted != {(thing, who) for thing in shown}:
            yield path, sorted(counted)


def test_the_access_report_counts_what_each_route_shows_and_no_more(site, known):
    paths = [path for method, path in IN_USE if method == "GET" and ("{trial_id}" in path or path == "/")]
    assert list(miscounted(site, known, paths)) == []


def test_a_planted_reading_that_goes_uncounted_is_caught(site, known, monkeypatch):
    monkeypatch.setattr(gate, "NEVER_SHOWN", {*gate.NEVER_SHOWN, Kind.RESULTS})
    path = "/api/v1/trials/{trial_id}/reviews/{review_id}/results"
    assert list(miscounted(site, known, [path])) == [(path, [])]


def test_closed_pages_say_so(site, known):
    pages = [
        path
        for method, path in POLICY
        if method == "GET" and path.startswith("/trials") and path.endswith(tuple(_CLOSED_PAGES.split()))
    ]
    assert all(any(path.endswith(ending) for path in pages) for ending in _CLOSED_PAGES.split())
    for path in pages:
        page = ok(site.person(min(POLICY["GET", path])).get(address(path, **known)))
        assert '<body data-label="closed">' in page, path
        assert "For the unblinded side only" in page, path
