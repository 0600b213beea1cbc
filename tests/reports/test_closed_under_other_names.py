"""Closed data stays out of the open report when it is read as the site, or under a standard's name."""

from datetime import date

import pytest

from app.intake.accounting import TableRead
from app.intake.choices import Choices, Picked
from app.intake.mapping_checks import mapped_twice
from app.plans.disclosures import omissions
from app.plans.withheld_parts import withheld_parts
from app.reports.blinded_view import blinded_view
from app.reports.overview import overview
from app.tables.findings import UnusableData
from tests.support.reviews import Reviewed, csv, plan_with

RESPONSE = {"label": "Response", "type": "binary", "column": "y", "better": "higher", "window_days": 7}
SUBJECTS = {"id": "id", "enrolled": "on"}
CUTOFF = date(2024, 3, 1)


def flagged(column):
    return {"column": column, "is": "Y"}


def counting(column, name="some"):
    return {"populations": {name: {"label": "Chosen", "where": flagged(column)}}}


def plan_of(**sections):
    return plan_with(**{"endpoint": RESPONSE, "subjects": SUBJECTS} | sections)


def reviewed(plan, headings, cells):
    rows = "".join(f"{n},{'CT'[n % 2]},2024-01-01,{'YN'[n // 2]},{each}\n" for n, each in enumerate(cells))
    return Reviewed(plan, csv("subjects.csv", f"{plan.subjects.id},arm,on,y,{headings}\n{rows}"), cutoff=CUTOFF)


@pytest.mark.parametrize(
    "sections",
    [
        {"endpoint": RESPONSE | {"column": "x"}},
        {"conduct": {"died": flagged("x")}},
        {"conduct": {"discontinuation": {"reason": "x"}}},
        {"conduct": {"deviations": {"category": "x"}}, "open": ["pooled-outcomes", "pooled-safety"]},
    ],
)
def test_a_site_that_is_closed_data_is_left_out(sections):
    plan = plan_of(subjects=SUBJECTS | {"site": "x"}, **sections)
    few, many = reviewed(plan, "x", "YNNN"), reviewed(plan, "x", "YYYN")
    assert few.open.accrual.sites == {"N": 3, "Y": 1}
    assert blinded_view(plan, few.open) == blinded_view(plan, many.open)
    assert overview(plan, few.open) == overview(plan, many.open)
    assert any("`subjects.site` reads x" in each for each in omissions(plan))


def test_a_site_that_an_outcome_is_stratified_by_is_shown():
    plan = plan_of(subjects=SUBJECTS | {"site": "x"}, endpoint=RESPONSE | {"strata": "x"})
    assert not withheld_parts(plan).has_sites


def test_the_flag_that_stands_in_for_a_death_is_closed():
    plan = plan_of(subjects=SUBJECTS | {"id": "USUBJID"}, conduct={"died": flagged("died")}, **counting("DTHFL"))
    assert blinded_view(plan, reviewed(plan, "DTHFL", "YNNN").open).populations == {}


@pytest.mark.parametrize("column", ["DTHDT", "TRTDURD", "EOSSTT", "lstalvdt"])
def test_the_standards_columns_are_closed_with_conduct(column):
    sections = counting(column) | {"baseline": [{"column": column, "type": "category"}]}
    withheld = withheld_parts(plan_of(**sections))
    assert (withheld.populations, withheld.baseline) == ({"some": [column]}, [0])
    assert not withheld_parts(plan_of(open=["pooled-outcomes", "pooled-safety"], **sections)).populations


def test_a_population_is_closed_if_the_flag_that_can_stand_in_for_it_is():
    deviations = {"category": "kind", "major": {"column": "PPROTFL", "is": "N"}}
    sections = counting("pp", "per-protocol")
    assert withheld_parts(plan_of(conduct={"deviations": deviations}, **sections)).populations
    assert not withheld_parts(plan_of(**sections)).populations


def test_nothing_stands_in_for_a_derived_column():
    derived = {"treated": {"type": "cases", "cases": [{"where": flagged("given"), "value": "Y"}, {"value": "N"}]}}
    plan = plan_of(subjects=SUBJECTS | {"id": "USUBJID"}, derived=derived, **counting("treated", "safety"))
    assert reviewed(plan, "given,SAFFL", ["Y,Y", "Y,Y", "Y,Y", "N,Y"]).open.populations == {"safety": 3}


def odm(groups):
    def record(group, items):
        values = "".join(f'<ItemData ItemOID="{item}" Value="{value}"/>' for item, value in items.items())
        return f'<ItemGroupData ItemGroupOID="{group}">{values}</ItemGroupData>'

    form = f'<FormData FormOID="F">{"".join(record(*each) for each in groups.items())}</FormData>'
    event = f'<StudyEventData StudyEventOID="E">{form}</StudyEventData>'
    subjects = "".join(f'<SubjectData SubjectKey="{n}">{event}</SubjectData>' for n in range(2))
    data = f'<ClinicalData StudyOID="S" MetaDataVersionOID="M">{subjects}</ClinicalData>'
    return csv("trial.xml", f'<?xml version="1.0"?><ODM xmlns="http://www.cdisc.org/ns/odm/v1.3">{data}</ODM>')


@pytest.mark.parametrize(
    ("column", "at_entry"), [("y", {}), ("WEEK1.y", {"y": "N"}), ("kind", {}), ("DV.kind", {"kind": "N"})]
)
def test_closed_data_that_odm_repeats_among_the_subjects_blocks(column, at_entry):
    files = odm({"DM": {"on": "2024-01-01", "fit": "Y"} | at_entry, "WEEK1": {"y": "Y"}, "DV": {"kind": "Y"}})
    uploads = files, csv("key.csv", "SubjectKey,arm\n0,C\n1,T\n")
    sections = {
        "subjects": {"id": "SubjectKey", "enrolled": "on", "file": "subjects"},
        "tables": {"week": {"file": "WEEK1"}, "deviations": {"file": "DV"}},
        "conduct": {"deviations": {"table": "deviations", "category": "kind"}},
        "endpoint": RESPONSE | {"table": "week"},
    }
    with pytest.raises(UnusableData, match="keeps this column closed"):
        Reviewed(plan_of(**sections, **counting(column)), *uploads, cutoff=CUTOFF)
    assert Reviewed(plan_of(**sections, **counting("fit")), *uploads, cutoff=CUTOFF).open.populations == {"some": 2}


def test_an_undated_end_before_a_later_contact_is_pointed_out():
    conduct = {"died": flagged("died"), "discontinuation": {"reason": "why", "completed": flagged("done")}}
    plan = plan_of(subjects=SUBJECTS | {"last_seen": "seen"}, conduct=conduct)
    cells = ["2024-03-01,Y,,N", "2024-03-02,Y,,N", "2024-03-01,N,,Y", "2024-03-02,N,,Y"]
    found = reviewed(plan, "seen,died,why,done", cells)
    undated = [
        (each.problem.split(" has ")[0], list(each.rows))
        for each in found.results.findings
        if "has no date" in each.problem
    ]
    assert undated == [("The death", [3]), ("The completion or discontinuation", [5])]


def test_a_site_that_is_a_redcap_outcome_without_its_event_blocks():
    plan = plan_of(subjects=SUBJECTS | {"site": "y"}, endpoint=RESPONSE | {"column": "y@week_1"})
    rows = "".join(f"{n},entry_arm_1,{'CT'[n]},2024-01-01,\n{n},week_1_arm_1,,,Y\n" for n in range(2))
    with pytest.raises(UnusableData, match="keeps this column closed"):
        Reviewed(plan, csv("export.csv", f"id,redcap_event_name,arm,on,y\n{rows}"), cutoff=CUTOFF)


@pytest.mark.parametrize(
    "sections",
    [
        {"subjects": SUBJECTS | {"site": "shown"}, "conduct": {"died": flagged("secret")}},
        counting("shown") | {"conduct": {"deviations": {"category": "secret"}}},
    ],
)
def test_a_mapping_that_fills_what_is_shown_from_closed_data_blocks(sections):
    columns = {"shown": "theirs", "secret": "theirs"}
    read = TableRead(section="subjects", title="Subjects", file="dm.csv", rows=4, after_cutoff=0, columns=columns)
    (finding,) = mapped_twice(plan_of(**sections), [read], Choices(tables={"subjects": Picked(columns=columns)}))
    assert finding.blocking


HAZARDS = {"seed": 1, "hazards": {"time": "x"}}
TIPPING = {"seed": 1, "tipping": {"treatment": [2], "where": flagged("x"), "label": "Died early"}}
VISITS_DUE = {"type": "visits-due", "table": "visits", "visit": "visit", "schedule": {"Week 4": 28}, "until": "x"}
EITHER = {"derived": {"last": {"type": "first-known", "columns": ["x", "on"]}}}


@pytest.mark.parametrize(
    "sections",
    [
        {"endpoint": RESPONSE | {"imputation": HAZARDS}},
        {"analyses": [{"type": "imputation", "endpoint": "primary"} | HAZARDS]},
        {"analyses": [{"type": "imputation", "endpoint": "primary"} | TIPPING]},
        {"analyses": [{"type": "best-worst-case", "endpoint": "primary", "doubtful": flagged("x")}]},
        {"analyses": [VISITS_DUE], "tables": {"visits": {}}},
        {
            "analyses": [{"type": "time-to-discontinuation", "stop_date": "x"}],
            "conduct": {"discontinuation": {"reason": "why"}},
            "subjects": SUBJECTS | {"last_seen": "seen"},
        },
        EITHER | {"subjects": SUBJECTS | {"last_seen": "last"}},
    ],
)
def test_whatever_tells_how_follow_up_ended_is_closed(sections):
    assert withheld_parts(plan_of(**sections, **counting("x"))).populations == {"some": ["x"]}
    assert not withheld_parts(plan_of(**sections, **counting("on"))).populations
    for opening in ({"open": ["pooled-outcomes", "pooled-safety"]}, {"baseline": [{"column": "x", "type": "number"}]}):
        assert not withheld_parts(plan_of(**sections, **opening, **counting("x"))).populations


@pytest.mark.parametrize(
    "sections",
    [
        {"tables": {"more": {"file": "subjects"}}, "conduct": {"deviations": {"table": "more", "category": "x"}}},
        {
            "tables": {"more": {"file": "subjects", "where": flagged("x")}},
            "derived": {"bled": {"type": "from-rows", "table": "more", "take": "any"}},
            "endpoint": RESPONSE | {"column": "bled"},
        },
    ],
)
def test_a_population_that_reads_a_further_tables_column_among_the_subjects_is_left_out(sections):
    plan = plan_of(subjects=SUBJECTS | {"file": "subjects"}, **sections, **counting("x"))
    few, many = reviewed(plan, "x", "YNNN"), reviewed(plan, "x", "YYYN")
    assert many.open.populations == {"some": 3}
    assert blinded_view(plan, few.open) == blinded_view(plan, many.open)


@pytest.mark.parametrize(("column", "subjects"), [("SAFFL", SUBJECTS), ("x", SUBJECTS | {"file": "adsl"})])
def test_a_standard_flag_or_another_files_column_is_no_copy(column, subjects):
    tables = {"labs": {"file": "adlb", "where": flagged(column)}}
    assert not withheld_parts(plan_of(subjects=subjects, tables=tables, **counting(column))).populations


def test_one_column_does_not_answer_to_two_spellings():
    plan = plan_of(conduct={"died": flagged("has.died")}, **counting("has died"))
    with pytest.raises(UnusableData, match="the file does not have it"):
        reviewed(plan, "has_died", "YNNN")
