"""What a plan's open report would tell of a closed outcome is left out, or is warned of."""

import json
from datetime import date

import pytest

from app.cli.main import main
from app.plans.disclosures import disclosures, omissions
from app.reports.overview import overview
from tests.support.reviews import Reviewed, csv, plan_with

RESPONSE = {"label": "Response", "type": "binary", "column": "y", "better": "higher"}
ORR = {"orr": {"type": "cases", "cases": [{"where": {"column": "best", "is": "CR"}, "value": "Y"}, {"value": "N"}]}}
EVENTS = {"adverse_events": {"file": "events", "term": "term"}, "open": "pooled-safety"}
ONE_ARM = {"arms": [{"name": "Drug"}]}
DIED = {"died": {"column": "died", "is": "Y"}}
STOPPING = {"discontinuation": {"reason": "why", "completed": {"column": "completed", "is": "Y"}}}
DEVIATIONS = {"category": "kind", "open_categories": "Eligibility"}
RASHES = {
    "adverse_events": {"term": "term"},
    "tables": {"rashes": {"file": "ae", "where": {"column": "term", "is": "Rash"}}},
    "derived": {"rash": {"type": "from-rows", "table": "rashes", "take": "any"}},
}


def some(column, code="Y", *, opened=True):
    return {"populations": {"some": {"label": "Chosen", "where": {"column": column, "is": code}, "open": opened}}}


def stopping_for(*reasons, **fields):
    return {"conduct": {"discontinuation": {"reason": "why", "open_reasons": reasons, **fields}}}


@pytest.mark.parametrize(
    ("endpoint", "sections", "words"),
    [
        ({"column": "orr"}, {"derived": ORR, **some("best", "CR")}, "reads best"),
        ({}, {"conduct": {"died": {"column": "died", "is": "Y"}}, **some("died")}, "reads died"),
        ({}, {"subjects": {"id": "id", "where": {"column": "y", "is_not": None}}}, "reads y"),
        ({}, {"conduct": {"deviations": {"category": "y", "open_categories": "Y"}}}, "deviations read y"),
        (
            {"table": "visits"},
            {"tables": {"visits": {}}, "conduct": {"deviations": DEVIATIONS | {"table": "visits", "category": "y"}}},
            "deviations read y",
        ),
        ({}, stopping_for("Death"), "stopped for “Death”"),
        ({}, stopping_for("Moved away", "Disease progression"), "stopped for “Disease progression”,"),
        ({}, stopping_for("pd", "LTFU", reasons={"PD": "Withdrew consent after relapse"}), "after relapse”,"),
        ({}, stopping_for("3"), "stopped for “3”"),
        ({}, {"conduct": STOPPING, **some("completed")}, "reads completed"),
        ({}, {"conduct": STOPPING, **some("why", "Death")}, "reads why"),
        ({}, {"conduct": DIED, "subjects": {"id": "id", "safety_only": DIED["died"]}}, "reads died"),
        ({}, {"conduct": DIED | {"deviations": DEVIATIONS | {"major": DIED["died"]}}}, "deviations read died"),
        ({}, {"conduct": {"exposure": {"days": "days"}}, **some("days", 84)}, "reads days"),
        ({}, {"subjects": {"id": "id", "last_seen": "seen"}, **some("seen", None)}, "reads seen"),
        ({}, {"conduct": DIED | {"discontinuation": {"reason": "why", "where": DIED["died"]}}}, "read died"),
        ({}, {"conduct": DIED | {"discontinuation": {"reason": "why", "completed": DIED["died"]}}}, "read died"),
        ({}, RASHES | some("rash"), "reads rash"),
        ({"column": "rash"}, RASHES | {"open": "pooled-safety"}, "is read from the adverse events"),
        ({"label": "Alive at day 28"}, EVENTS, "counts deaths"),
        ({"table": "rashes"}, {"tables": {"rashes": {"file": "events"}}, **EVENTS}, "is read from the adverse events"),
    ],
)
def test_each_way_is_warned_of_unless_outcomes_are_open(endpoint, sections, words):
    (sentence,) = disclosures(plan_with(endpoint=RESPONSE | endpoint, **sections))
    assert words in sentence
    opened = sections | {"open": ["pooled-outcomes", "pooled-safety"]}
    assert not list(disclosures(plan_with(endpoint=RESPONSE | endpoint, **opened)))
    if "populations" in sections:
        unasked = {"populations": {"some": sections["populations"]["some"] | {"open": None}}}
        plan = plan_with(endpoint=RESPONSE | endpoint, **sections | unasked)
        assert words in next(omissions(plan))
        assert not list(disclosures(plan))


def test_an_ordinary_plan_has_no_warning():
    conduct = {"discontinuation": {"reason": "why"}, "died": {"column": "why", "is": "Death"}}
    assert not list(disclosures(plan_with(endpoint=RESPONSE, conduct=conduct, **some("dosed"), **EVENTS)))


def test_screen_failures_may_be_told_by_the_reason_for_stopping():
    subjects = {"id": "id", "where": {"column": "why", "is_not": "Screen failure"}}
    assert not list(disclosures(plan_with(endpoint=RESPONSE, conduct=STOPPING, subjects=subjects)))


def test_open_outcomes_alone_do_not_open_deaths_unless_they_are_an_outcome():
    sections = {"conduct": DIED, "open": "pooled-outcomes", **some("died")}
    assert "reads died" in next(disclosures(plan_with(endpoint=RESPONSE, **sections)))
    assert not list(disclosures(plan_with(endpoint=RESPONSE | {"column": "died"}, **sections)))


def test_a_test_of_the_pooled_rate_is_warned_of_if_that_rate_is_open():
    stages = [{"subjects": 200, "futility": 49, "efficacy": 50}]
    rule = {"type": "one-sample", "endpoint": "primary", "null_rate": 0.2, "stages": stages}
    (sentence,) = disclosures(plan_with(endpoint=RESPONSE, rules={"primary": rule}, open="pooled-outcomes"))
    assert "with the arms pooled, so the sponsor sees its result" in sentence
    assert not list(disclosures(plan_with(endpoint=RESPONSE, rules={"primary": rule})))


def test_blank_dates_of_contact_do_not_count_the_dead():
    def seen(deaths, **sections):
        subjects = {"id": "id", "enrolled": "on", "last_seen": "seen"}
        plan = plan_with(endpoint=RESPONSE | {"window_days": 90}, subjects=subjects, conduct=DIED, **sections)
        rows = "".join(f"{n},{'CT'[n % 2]},2024-01-01,,{'Y,' if n < deaths else 'N,2024-02-01'}\n" for n in range(6))
        table = csv("subjects.csv", f"id,arm,on,y,died,seen\n{rows}6,C,2024-01-01,,N,\n")
        review = Reviewed(plan, table, cutoff=date(2024, 3, 1))
        return review, {each.name: each.recorded for each in overview(plan, review.open).completeness}

    (few, status), (many, _) = seen(1), seen(4)
    assert "No date of contact" not in few.open_html
    assert status == {"Dates of enrolment": 7}
    assert "Counted from enrolment, for want of a date: 1 subject." in many.closed_html
    opened, status = seen(4, open=["pooled-outcomes", "pooled-safety"], adverse_events=None)
    assert "No date of contact: 5 subjects." in opened.open_html
    assert status["Dates of last contact"] == 2


def test_the_command_line_warns_too(tmp_path, capsys):
    plan = plan_with(endpoint=RESPONSE, **some("y")).model_dump(mode="json", by_alias=True, exclude_unset=True)
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    main(["check", str(tmp_path / "plan.json")])
    assert "would tell of an outcome that the plan keeps closed" in capsys.readouterr().out


def test_with_one_arm_the_open_report_does_not_count_the_responders():
    endpoint = RESPONSE | {"window_days": 7}
    endpoints = {"primary": endpoint, "lasting": endpoint | {"column": "lasted", "population": "some"}}
    plan = plan_with(endpoints=endpoints, subjects={"id": "id", "enrolled": "on"}, **some("y", opened=None), **ONE_ARM)

    def reviewed(responses):
        rows = "".join(f"{n},2024-01-01,{y},N\n" for n, y in enumerate(responses))
        return Reviewed(plan, csv("subjects.csv", f"id,on,y,lasted\n{rows}"), cutoff=date(2024, 3, 1))

    few, many = reviewed("YNNN"), reviewed("YYYN")
    assert few.open_html == many.open_html
    assert (few.closed.populations["some"].total, many.closed.populations["some"].total) == (1, 3)
    assert not list(disclosures(plan))


def test_the_latest_contact_does_not_tell_that_the_last_subject_died():
    def seen(last_row):
        subjects = {"id": "id", "enrolled": "on", "last_seen": "seen"}
        plan = plan_with(endpoint=RESPONSE | {"window_days": 90}, subjects=subjects, conduct=DIED)
        table = csv(
            "subjects.csv", f"id,arm,on,y,died,seen\n1,C,2024-01-01,,N,2024-01-05\n2,T,2024-01-01,,{last_row}\n"
        )
        return Reviewed(plan, table, cutoff=date(2024, 3, 1))

    dead, alive = seen("Y,2024-01-09"), seen("N,2024-02-27")
    assert "9 Jan 2024" not in dead.open_html
    assert "27 Feb 2024" in alive.closed_html
    assert "27 Feb 2024" not in alive.open_html
