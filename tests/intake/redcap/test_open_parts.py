"""Neither REDCap's arms nor its closed forms reach the open report under another name."""

from datetime import date

import pytest

from app.intake.choices import Choices
from app.intake.examination import Setting, _examine
from app.plans.withheld_parts import withheld_parts
from app.tables.findings import UnusableData
from tests.support.reviews import BINARY, csv, plan_with, read

EXPORT = """\
id,redcap_event_name,redcap_repeat_instrument,day,arm,age,y,term,harms_complete
1,baseline_arm_1,,2024-01-05,C,60,,,
1,week_8_arm_1,,,,,1,,
1,week_8_arm_1,harms,,,,,Rash,2
2,baseline_arm_2,,2024-01-06,T,70,,,
2,week_8_arm_2,,,,,0,,
2,week_8_arm_2,harms,,,,,Cough,2
"""
SUBJECTS = {"id": "id", "enrolled": "day"}


def plan_of(**sections):
    return plan_with(**{"subjects": SUBJECTS, "adverse_events": {"term": "term"}} | sections)


def chosen(where, **fields):
    return {"populations": {"some": {"label": "Some", "where": where, **fields}}}


def at(*events):
    return {"column": "redcap_event_name", "is": list(events)}


def age_at(*events):
    age = {"type": "from-rows", "table": "rows", "take": "highest", "column": "age", "where": at(*events)}
    return {"tables": {"rows": {}}, "derived": {"a": age}, "baseline": [{"column": "a", "type": "number"}]}


def late(*events):
    return {"adverse_events": {"term": "term", "special_interest": {"Late": at(*events)}}}


@pytest.mark.parametrize(
    "sections",
    [
        chosen(at("baseline_arm_1")),
        chosen({"any": [at("baseline_arm_1"), {"column": "age", "above": 90}]}),
        age_at("baseline_arm_1"),
        late("week_8_arm_2") | {"open": "pooled-safety"},
    ],
)
def test_the_open_report_cannot_take_an_event_from_one_arm(sections):
    with pytest.raises(UnusableData, match="column redcap_event_name: The open report reads this event in another"):
        read(plan_of(**sections), csv("export.csv", EXPORT))


def test_nor_can_it_pool_the_outcomes_of_one_arms_records():
    plan = plan_of(subjects=SUBJECTS | {"where": at("baseline_arm_1")}, open="pooled-outcomes")
    with pytest.raises(UnusableData, match="The plan reads this event in another"):
        read(plan, csv("export.csv", EXPORT))


def test_nor_can_it_show_a_copy_of_the_events_names():
    copy = {"type": "first-known", "columns": ["redcap_event_name", "age"]}
    plan = plan_of(derived={"e": copy}, baseline=[{"column": "e", "type": "category"}])
    with pytest.raises(UnusableData, match="The open report reads a copy of this column"):
        read(plan, csv("export.csv", EXPORT))


@pytest.mark.parametrize(
    "sections",
    [
        chosen(at("baseline")),
        chosen({"any": [at("baseline_arm_1"), at("baseline_arm_2")]}),
        chosen(at("baseline_arm_1"), open=True),
        chosen(at("baseline_arm_1"), open=False),
        age_at("baseline"),
        late("week_8_arm_2"),
        chosen({"column": "harms_complete", "is": 2}, open=False),
        chosen({"column": "harms_complete", "is": 2}) | {"open": "pooled-safety"},
    ],
)
def test_what_pools_the_arms_or_is_decided_by_name_passes(sections):
    assert read(plan_of(**sections), csv("export.csv", EXPORT)).data.enrolled == 2


@pytest.mark.parametrize(
    "sections",
    [chosen({"column": "harms_complete", "is": 2}), {"baseline": [{"column": "harms_complete", "type": "category"}]}],
)
def test_every_field_of_the_adverse_events_form_is_closed(sections):
    with pytest.raises(UnusableData, match="column harms_complete: This field is on the form of the adverse events"):
        read(plan_of(**sections), csv("export.csv", EXPORT))


@pytest.mark.parametrize(
    "sections",
    [
        {"conduct": {"discontinuation": {"reason": "why", "completed": {"column": "x@end", "is": 1}}}},
        {"subjects": SUBJECTS | {"last_seen": "x@end"}},
        {"conduct": {"died": {"column": "x@end", "is": 1}}, "open": "pooled-outcomes"},
        {"conduct": {"deviations": {"category": "x@end"}}, "open": "pooled-outcomes"},
    ],
)
def test_a_closed_field_is_closed_without_its_event(sections):
    plan = plan_of(**sections | chosen({"column": "X", "is_not": None}))
    assert list(withheld_parts(plan).populations) == ["some"]


@pytest.mark.parametrize(
    ("sections", "theirs", "is_blocked"),
    [
        (chosen({"column": "flag", "is": 1}), "y", True),
        ({"baseline": [{"column": "flag", "type": "category"}]}, "dead", True),
        (chosen({"column": "flag", "is": 1}, open=False), "y", False),
    ],
)
def test_a_mapping_cannot_fill_an_open_column_from_a_closed_one(sections, theirs, is_blocked):
    plan = plan_with(subjects=SUBJECTS, endpoint=BINARY, conduct={"died": {"column": "dead", "is": 1}}, **sections)
    choices = Choices(tables={"subjects": {"columns": {"flag": theirs}}})
    file = csv("subjects.csv", "id,day,y,dead\n1,2024-01-05,1,0\n2,2024-01-06,0,1\n")
    found = _examine([file], Setting(plan, date(2024, 6, 1), choices, None), choices, True, False)
    assert (found.accepted is None) == is_blocked
    assert not is_blocked or any("This one column is mapped to" in each.problem for each in found.findings)
