"""Who counts as still in follow-up."""

from datetime import date

from tests.reports.test_first_page import DEAD, DIED, RELIEF, SAFETY, SURVIVAL
from tests.support.reviews import Reviewed, plan_with, subjects_of

CUTOFF, DATED = date(2024, 6, 1), {"id": "id", "enrolled": "start", "last_seen": "seen"}
PENDING = RELIEF | {"column": "relief", "window_days": 365, "count_pending": True}
SUBJECTS = subjects_of(
    {"arm": arm, "y": int(dead), "relief": 0, "days": 50, "start": "2024-01-01", "seen": "2024-02-19"}
    for arm, dead in DEAD
)


def followed(**sections):
    return Reviewed(plan_with(subjects=DATED, **sections), SUBJECTS, cutoff=CUTOFF).results.welfare.currency.followed


def test_those_whose_death_only_an_endpoint_records_are_not_in_follow_up():
    assert followed(endpoints={"primary": PENDING, "survival": SURVIVAL}).arms == {"Control": 28, "Treatment": 16}


def test_the_numbers_in_follow_up_do_not_give_away_deaths_that_are_withheld():
    rules = {"safety": {"type": "fisher", "events": [{"label": "Relief", "endpoint": "primary"}]}}
    found = followed(endpoint=PENDING, reviews=SAFETY, rules=rules, conduct=DIED | {"withhold_deaths": True})
    assert found.total == 44
    assert not {"Control", "Treatment"} & set(found.arms)
