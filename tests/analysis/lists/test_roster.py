"""A roster holds nothing that its review withholds."""

import pandas as pd

from app.reports.lists.packing import packed
from app.rules.base.which_review import Occasion
from tests.support import monitored_trial
from tests.support.lists import Linked
from tests.support.monitored_trial import CUTOFF


def routine(plan, tables, **told):
    """Hold a masked review of safety alone."""
    return Linked(plan, *monitored_trial.uploads(tables), cutoff=CUTOFF, occasion=Occasion.routine(plan, 1), **told)


def test_a_review_of_safety_lists_nothing_that_depends_on_efficacy_or_on_the_order_of_rows():
    plan, tables = monitored_trial.plan(), monitored_trial.tables()
    changed = {name: table[::-1] for name, table in tables.items()}
    changed["subjects"] = changed["subjects"].assign(relief="1")
    changed["cases"] = changed["cases"][:20]
    one, other = routine(plan, tables), routine(plan, changed)
    assert list(one.lists.roster.sheets) == list(other.lists.roster.sheets)
    for name, sheet in one.lists.roster.sheets.items():
        pd.testing.assert_frame_equal(sheet.rows, other.lists.roster.sheets[name].rows)
    assert one.refused == []
    words = {text for sheet in one.lists.roster.sheets.values() for text in sheet.rows.astype(str).to_numpy().ravel()}
    assert {"Arm A", "Arm B"} <= words and not words & {"Drug", "Placebo"}


def test_the_lists_do_not_tell_what_a_and_b_mean():
    plan, tables = monitored_trial.plan(), monitored_trial.tables()
    swapped = tables | {"subjects": tables["subjects"].replace({"arm": {"Drug": "Placebo", "Placebo": "Drug"}})}
    assert packed(routine(plan, tables).lists) == packed(routine(plan, swapped, control_is_a=False).lists)


def test_a_mask_after_a_review_that_named_the_arms_lists_nobody():
    plan, tables = monitored_trial.plan(), monitored_trial.tables()
    first = Linked(plan, *monitored_trial.uploads(tables), cutoff=CUTOFF)
    second = routine(plan, tables, after=first.review)
    assert (second.results.mask, second.lists) == ("weak", None)


def test_deaths_that_the_plan_withholds_are_in_no_list():
    plan = monitored_trial.plan(("death_date: death", "death_date: death\n  withhold_deaths: true"))
    review = routine(plan, monitored_trial.tables())
    sheets = review.lists.roster.sheets
    assert not {"deaths", "vital status"} & sheets.keys()
    assert not {"died", "completed", "ongoing"} & {column for each in sheets.values() for column in each.rows}
    # Follow-up ends at death, so each subject's time would tell.
    assert not [name for name, each in sheets.items() if each.title.startswith("Time to")]
    assert review.refused == []
