"""Reading grades, with death as the worst."""

from datetime import date

import pytest

from app.endpoints.ordinal.reading import OrdinalReader
from app.intake.arrangement import read_uploads
from app.tables.findings import UnusableData
from app.tables.guessing import Candidate
from tests.endpoints.ordinal.cases import ORDINAL
from tests.support.reviews import Reviewed, csv, plan_with, read

DATED = {"id": "id", "enrolled": "start"}
DIED = {"column": "died", "is": "Y"}
DAYS_FREE = ORDINAL | {"grades": {"from": 0, "to": 28}, "better": "higher", "death": {"where": DIED, "code": -1}}


def subjects(*cells):
    rows = (f"{n},{'TC'[n % 2]},2024-01-01,{each}" for n, each in enumerate(cells, start=1))
    return csv("subjects.csv", "\n".join(["id,arm,start,grade,died", *rows]))


def places(endpoint, *files, **sections):
    outcome = read(plan_with(endpoint=endpoint, **sections), *files).data.outcomes["primary"]
    return outcome["value"].fillna(-9).tolist()


@pytest.mark.parametrize("cell", ["5", "1.5", "mild", "-1"])
def test_a_code_that_is_no_grade_blocks_and_is_named(cell):
    with pytest.raises(UnusableData, match=r"subjects.csv.*row 3.*grade"):
        places(ORDINAL, subjects("0,N", f"{cell},N"))


def test_grades_may_be_words_or_share_a_place():
    endpoint = ORDINAL | {"grades": ["None", "Mild", {"code": ["Severe", "Dead"], "label": "Poor"}], "missing": 9}
    assert places(endpoint, subjects("none,", " MILD,", "Dead,", "Severe,", "9,", "NA,")) == [0, 1, 2, 2, -9, -9]


def test_death_outranks_whatever_the_cell_holds():
    assert places(DAYS_FREE, subjects("0,N", "28.0,N", "21,Y", ",Y", "dead,Y", "-1,N", ",N")) == [1, 29, 0, 0, 0, 0, -9]


def test_one_who_died_needs_no_row_in_the_outcomes_table():
    endpoint = ORDINAL | {"table": "scores", "column": "score", "death": {"where": DIED, "code": 4}}
    files = subjects(",N", ",Y", ",N", ",Y"), csv("scores.csv", "id,score\n4,x\n1,2")
    assert places(endpoint, *files, tables={"scores": {"file": "scores.csv"}}) == [2, 4, -9, 4]


def test_derived_days_free_rank_death_last_and_the_dead_wait_out_the_window():
    derived = {
        "grade": {"type": "days-free", "since": "start", "days": 28, "start": "on", "end": "off"},
        "died": {"type": "within", "event": "died_on", "since": "start", "days": 28},
    }
    rows = """
        id,arm,start,on,off,died_on
        1,T,2024-01-01,2024-01-01,2024-01-10,
        2,C,2024-01-01,2024-01-01,2024-01-03,2024-01-20
        3,T,2024-01-01,2024-01-01,2024-01-03,2024-03-01
        4,C,2024-05-25,2024-05-25,2024-05-27,2024-05-27
    """
    plan = plan_with(endpoint=DAYS_FREE | {"window_days": 28}, subjects=DATED, derived=derived)
    review = Reviewed(plan, csv("subjects.csv", rows), cutoff=date(2024, 6, 1))
    total = review.closed.endpoints["primary"].outcomes.total
    assert [days for days, count in enumerate(total.series["counts"], start=-1) if count] == [-1, 18, 25]
    assert total.pending == 1
    assert "In the worst grade (−1: Death)" in review.text


@pytest.mark.parametrize(
    ("column", "cells", "grades"),
    [
        ("outcome", [1, 2, 3, 9], [1, 2, 3, 9]),
        ("mRS_90", range(7), {"from": 0, "to": 6}),
        ("mrs", [*range(7), 99], [*range(7), 99]),
        ("weight", range(60, 90), None),
        ("outcome", [0, 1], None),
    ],
)
def test_a_starter_plan_drafts_few_whole_numbers_or_a_named_scale(column, cells, grades):
    upload = csv("subjects.csv", "\n".join([f"id,{column}", *(f"S{n},{cell}" for n, cell in enumerate(cells))]))
    (table,) = read_uploads(plan_with(), [upload])
    draft = OrdinalReader.draft(Candidate(table, column, [column]))
    assert (draft and draft.fields["grades"]) == grades
