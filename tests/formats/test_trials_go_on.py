"""The trials in a backup of the first format go on to their next review, with the bounds that they used."""

from contextlib import contextmanager
from pathlib import Path

import pytest
from sqlalchemy import make_url

from app.firewall import accounts
from app.store import backups
from app.synthetic.examples import load_example
from tests.support.site import PASSWORD, SECRET, new_database, ok, running_site
from tests.support.trial import Trial

NAMES = [
    "bayesian-mortality",
    "binary-superiority",
    "diagnostic-accuracy",
    "harm-monitoring",
    "noninferiority-bssr",
    "noninferiority-sequential",
    "survival-promising-zone",
]


@contextmanager
def restored(postgres):
    url = new_database(postgres)
    with (Path(__file__).parent / "demo-backup-1.zip").open("rb") as file:
        backups.restore(make_url(url), file, SECRET)
    with running_site(postgres, database_url=url, demo=True) as site:
        for name in ("chair", "member", "statistician", "sponsor", "data-manager", "key-holder"):
            email = f"{name}@example.org"
            # As `interlock demo` does each time that it starts.
            with site.store.transaction() as db:
                accounts.demo_account(db, email=email, name=name, password=PASSWORD, is_operator=False)
            site._people[name] = site.signed_in(email)
        yield site


@pytest.fixture(scope="module")
def upgraded(postgres):
    with restored(postgres) as site:
        yield site


def stored_trial(site, example):
    trials = [Trial(site, each["id"]) for each in ok(site.person("chair").get("/api/v1/trials"))]
    return next(trial for trial in trials if ok(trial.get("sponsor"))["code"] == example.scenario.code)


def used_bounds(results):
    """List each look's z and bounds, from the fields that the first release stored too."""
    trails = results["closed"]["trails"]
    return {
        (name, look["review"]): (look["z"], *(look["used"][f"{kind}_z"] for kind in ("efficacy", "futility", "harm")))
        for name, trail in trails.items()
        for look in trail["looks"]
    }


def efficacy_bounds_in(events):
    return [look["used"]["efficacy_z"] for event in events for look in event.get("looks", [])]


@pytest.mark.parametrize("name", NAMES)
def test_a_trial_goes_on_with_its_used_bounds_unchanged(upgraded, name):
    example = load_example(name)
    trial, steps = stored_trial(upgraded, example), [*example.scenario.demo, *example.scenario.later]
    last = ok(trial.get("chair", "/reviews"))[-1]
    before, imported = trial.results(last), ok(trial.get("member", "/ledger"))["events"]
    assert (before["ledger"], last["name"] in ok(trial.page("member", "/ledger"))) == ([], True)
    number = before["last_planned_number"] + 1
    step = steps[number - 1]
    after = trial.results(trial.review(trial.supply(step.subjects, example, step.events), review=number))
    assert used_bounds(before).items() <= used_bounds(after).items()
    assert after["ledger"][: len(imported)] == imported
    assert {bounds[1] for bounds in used_bounds(before).values()} <= set(efficacy_bounds_in(imported))
    assert not [look for event in imported for look in event.get("looks", []) if look["unknown"]]


def test_a_review_of_the_first_release_can_be_corrected(postgres):
    example = load_example("binary-superiority")
    with restored(postgres) as site:
        trial = stored_trial(site, example)
        last = ok(trial.get("chair", "/reviews"))[-1]
        step = example.scenario.demo[last["number"] - 1]
        corrected = trial.results(trial.review(trial.supply(step.subjects, example), correction="A reason"))
        before = used_bounds(trial.results(last))
    assert used_bounds(corrected) == {look: pytest.approx(values) for look, values in before.items()}
    assert [event["type"] for event in corrected["ledger"]].count("review-superseded") == 1
