"""A date of enrolment that is picked from another table, as from SDTM's DS."""

from datetime import date

import pytest

from app.intake.arrangement import read_uploads
from app.intake.snapshot import read_snapshot
from tests.support.reviews import csv, plan_with


@pytest.mark.parametrize("enrolled", ["picked", "copy"])
@pytest.mark.parametrize("take", ["first", "last"])
def test_a_subject_who_is_randomised_after_the_cutoff_is_left_out(take, enrolled):
    plan = plan_with(
        subjects={"id": "id", "enrolled": enrolled},
        tables={"ds": {"file": "ds"}},
        derived={
            "picked": {"type": "from-rows", "table": "ds", "take": take, "column": "day", "date": "day"},
            "copy": {"type": "first-known", "columns": ["picked", "consent"]},
        },
    )
    uploads = [
        csv("subjects.csv", "id,y,consent,arm\n1,0,,T\n2,1,,C\n3,1,2024-05-20,T"),
        csv("ds.csv", "id,day\n1,2024-01-10\n2,2024-05-31\n2,2024-07-01\n3,2024-06-01"),
    ]
    data = read_snapshot(plan, read_uploads(plan, uploads), date(2024, 5, 31), split_key=True).data
    assert data.subjects["enrolled"].dt.date.to_dict() == {"1": date(2024, 1, 10), "2": date(2024, 5, 31)}
