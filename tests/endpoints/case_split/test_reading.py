"""Reading cases and their times at risk."""

from datetime import date

import pandas as pd
import pytest
from pytest import approx

from app.endpoints.case_split.fields import CaseSplitEndpoint
from app.endpoints.case_split.reading import CaseSplitReader
from app.tables.findings import UnusableData
from app.tables.guessing import Candidate
from app.tables.table import Table
from tests.endpoints.case_split.cases import POCOCK, SPLIT, plan_of
from tests.support.reviews import Reviewed, csv, read

DATED = {"id": "id", "enrolled": "start"}
AFTER_A_WEEK = SPLIT | {"at_risk_after_days": 7}


def subjects(*rows):
    return csv("subjects.csv", "\n".join(["id,arm,start,case,days", "1,C,2024-01-01,1,100", *rows]))


def vaccinated(review):
    return review.closed.endpoints["primary"].outcomes.arms["Treatment"]


@pytest.mark.parametrize(("cells", "column"), [("1,-3", "days"), ("1,soon", "days"), ("maybe,10", "case")])
def test_a_bad_cell_blocks_and_is_named(cells, column):
    with pytest.raises(UnusableData, match=f"subjects.csv.*row 3.*{column}"):
        read(plan_of(POCOCK), subjects(f"2,T,2024-01-01,{cells}"))


def test_the_first_days_are_not_at_risk_and_a_case_in_them_is_left_out():
    cells = ["1,7", "1,8", "0,7", "0,37", ",20", "0,"]
    table = subjects(*(f"{n},T,2024-01-01,{each}" for n, each in enumerate(cells, start=2)))
    found = vaccinated(Reviewed(plan_of(POCOCK, AFTER_A_WEEK), table))
    assert (found.n, found.events, found.missing) == (2, 1, 2)
    assert found.figures == approx({"years": 31 / 365.25, "rate": 365250 / 31, "early_cases": 1, "not_at_risk": 1})


def test_a_case_after_the_cutoff_is_not_counted():
    table = subjects("2,T,2024-05-01,1,32", "3,T,2024-05-01,1,33", "4,T,2024-05-28,1,30")
    found = vaccinated(Reviewed(plan_of(POCOCK, AFTER_A_WEEK, subjects=DATED), table, cutoff=date(2024, 6, 1)))
    assert (found.n, found.events, found.figures["years"], found.figures["not_at_risk"]) == (2, 1, 50 / 365.25, 1)


def test_the_first_days_alone_raise_no_finding_about_the_cutoff():
    plan = plan_of(POCOCK, AFTER_A_WEEK, subjects=DATED)
    intake = read(plan, subjects("2,T,2024-01-01,1,20"), cutoff=date(2024, 6, 1))
    assert [each for each in intake.findings if each.column == "days"] == []


def test_time_from_a_later_dose_is_cut_by_its_dates():
    dates = {"since": "dose", "until": "seen", "parts": [{"label": "Onset", "date": "onset"}]}
    table = """
        id,arm,start,dose,onset,seen
        1,C,2024-01-01,2024-01-22,2024-03-01,2024-06-01
        2,T,2024-01-01,2024-01-22,2024-01-28,2024-06-01
        3,T,2024-01-01,2024-01-22,2024-01-29,2024-06-01
        4,T,2024-05-01,2024-05-22,2024-06-02,2024-06-09
        5,T,2024-05-20,2024-06-10,,2024-06-12
    """
    plan = plan_of(POCOCK, AFTER_A_WEEK | {"time": None, "status": None} | dates, subjects=DATED)
    found = vaccinated(Reviewed(plan, csv("subjects.csv", table), cutoff=date(2024, 6, 1)))
    assert (found.n, found.events, found.figures["early_cases"]) == (2, 1, 1)
    assert found.figures["years"] == approx((1 + 4) / 365.25)


@pytest.mark.parametrize(("column", "is_drafted"), [("vaccinated", True), ("randomised", False)])
def test_a_starter_plan_has_a_split_only_where_a_column_speaks_of_a_vaccine(column, is_drafted):
    frame = pd.DataFrame({column: "2024-01-01", "infection": ["Y", "N"], "days": ["20", "31"]})
    draft = CaseSplitReader.draft(Candidate(Table("subjects.csv", "subjects", frame), "infection", list(frame)))
    assert (draft is not None) == is_drafted
    assert draft is None or CaseSplitEndpoint.model_validate(draft.fields).outcome_columns() == ["days", "infection"]


@pytest.mark.parametrize("days", [0, 7])
@pytest.mark.parametrize("first", [True, False])
def test_a_case_between_the_doses_leaves_its_subject_out(days, first):
    dates = {"since": "dose", "until": "seen", "parts": [{"label": "Onset", "date": "onset"}]}
    table = """
        id,arm,start,dose,onset,seen
        1,C,2024-01-01,2024-01-22,2024-03-01,2024-06-01
        2,T,2024-01-01,2024-01-22,2024-01-21,2024-06-01
        3,T,2024-01-01,2024-01-22,2024-03-01,2024-06-01
        4,T,2024-05-20,2024-06-10,2024-06-01,2024-06-12
        5,T,2024-05-20,2024-06-10,2024-06-02,2024-06-12
    """
    endpoint = SPLIT | {"time": None, "status": None, "at_risk_after_days": days} | dates
    plan = plan_of(POCOCK, endpoint, subjects=DATED, reading={"count_first_day": first})
    found = vaccinated(Reviewed(plan, csv("subjects.csv", table), cutoff=date(2024, 6, 1)))
    assert (found.events, found.figures["early_cases"]) == (1, 2)
    assert found.figures["years"] == approx((39 + first - days) / 365.25)
    with pytest.raises(UnusableData, match=r"row 3.*onset"):
        read(plan, csv("subjects.csv", table.replace("2024-01-21", "2023-01-21")))
