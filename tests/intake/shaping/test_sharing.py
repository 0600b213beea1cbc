"""A closed column does not reach the open side by being reshaped, filtered on, or shared in one file."""

import numpy as np
import pandas as pd
import pytest

from app.intake.arrangement import Upload
from app.tables.findings import UnusableData
from tests.support.reviews import BINARY, Reviewed, plan_with, read

SIZE = 24
SUBJECTS = {"id": "id", "enrolled": "day"}
VISITS = {"name": "visit", "rows": {"Baseline": {"score": "s0"}, "Week 4": {"score": "s4"}, "Week 8": {"score": "s8"}}}
MEASURES = {"label": "Score", "type": "repeated-measures", "table": "scores", "column": "score", "better": "lower"} | {
    "visit": "visit",
    "visits": [{"name": "Week 4"}, {"name": "Week 8"}],
    "baseline_visit": "Baseline",
}
EVENTS = {"term": "term", "unpivot": {"name": "slot", "rows": {"1": {"term": "ae1"}, "2": {"term": "ae2"}}}}
OF_WIDE = {"endpoint": MEASURES, "tables": {"scores": {"unpivot": VISITS}}, "adverse_events": EVENTS}
OF_LONG = {"endpoint": BINARY | {"column": "y@week_8"}, "adverse_events": {"term": "ae1"}}


def trial(*, arms=0, outcomes=0, events=0):
    """Return a wide file. Each seed changes only its own columns."""
    key, closed, harms = (np.random.default_rng([part, seed]) for part, seed in enumerate((arms, outcomes, events)))
    known = {"id": range(1, SIZE + 1), "day": "2024-01-01", "s0": np.arange(SIZE) % 7}
    scores = {name: np.where(closed.random(SIZE) < 0.1, None, closed.integers(0, 30, SIZE)) for name in ("s4", "s8")}
    terms = {name: harms.choice(["Rash", "Cough", ""], SIZE) for name in ("ae1", "ae2")}
    return pd.DataFrame(known | scores | terms).assign(
        y=closed.integers(0, 2, SIZE), arm=key.permutation(["T", "C"] * (SIZE // 2))
    )


def as_wide(table):
    return Upload("all.csv", table.sort_values("arm").to_csv(index=False).encode())


def as_long(table):
    first = table[["id", "day", "arm"]].assign(redcap_event_name="baseline_arm_1", score=table["s0"])
    last = table[["id", "y"]].assign(redcap_event_name="week_8_arm_1", score=table["s8"])[table["s8"].notna()]
    events = table[["id", "ae1"]].assign(redcap_event_name="week_8_arm_1", redcap_repeat_instrument="ae")
    export = pd.concat([first.sort_values("arm"), last, events[table["ae1"] != ""]])
    return Upload("all.csv", export.to_csv(index=False).encode())


def at_baseline(column):
    return {"baseline": [{"column": column, "type": "number"}]}


def chosen_by(column, **fields):
    return {"populations": {"some": {"label": "Some", "where": {"column": column, "is_not": None}, **fields}}}


@pytest.mark.parametrize("opened", [[], ["pooled-safety"]])
@pytest.mark.parametrize(
    ("write", "sections"), [(as_wide, OF_WIDE | at_baseline("s0")), (as_long, OF_LONG | at_baseline("score@baseline"))]
)
def test_neither_the_key_nor_what_is_closed_changes_the_open_report(write, sections, opened):
    plan = plan_with(subjects=SUBJECTS, open=opened, **sections)
    first, *others, harmed = (
        Reviewed(plan, write(trial(**seeds))) for seeds in ({}, {"arms": 1}, {"outcomes": 1}, {"events": 1})
    )
    assert {(each.open_html, each.open.model_dump_json()) for each in others} == {
        (first.open_html, first.open.model_dump_json())
    }
    assert first.closed not in [each.closed for each in (*others, harmed)]
    assert (harmed.open == first.open) == (not opened)


@pytest.mark.parametrize(
    ("write", "sections", "column"),
    [
        (as_wide, OF_WIDE | at_baseline("s4"), "s4"),
        (as_wide, OF_WIDE | chosen_by("s8", open=True), "s8"),
        (as_wide, OF_WIDE | chosen_by("ae2", open=True), "ae2"),
        (as_wide, OF_WIDE | {"subjects": SUBJECTS | {"where": {"column": "s8", "above": 9}}}, "s8"),
        (
            as_wide,
            OF_WIDE | {"adverse_events": EVENTS | {"where": {"column": "s8", "above": 9}}, "open": "pooled-safety"},
            "s8",
        ),
        (
            as_wide,
            {
                "adverse_events": {"term": "t", "unpivot": {"name": "n", "rows": {"1": {"t": "y"}}}},
                "open": "pooled-safety",
            },
            "y",
        ),
        (as_long, OF_LONG | at_baseline("y"), "y"),
        (as_long, OF_LONG | chosen_by("ae1", open=True), "ae1"),
        (
            as_long,
            OF_LONG
            | {"adverse_events": {"term": "ae1", "where": {"column": "y", "is_not": 1}}, "open": "pooled-safety"},
            "y",
        ),
    ],
)
def test_a_plan_that_would_open_closed_cells_is_stopped(write, sections, column):
    sections = {"subjects": SUBJECTS} | sections
    with pytest.raises(UnusableData, match=f"all.csv, column {column}: The plan keeps this column closed"):
        read(plan_with(**sections), write(trial()))
    assert read(plan_with(**sections | {"open": ["pooled-outcomes", "pooled-safety"]}), write(trial())).data.enrolled


@pytest.mark.parametrize("fields", [{}, {"open": False}])
def test_a_population_that_is_left_out_blocks_nothing(fields):
    plan = plan_with(subjects=SUBJECTS, **chosen_by("s8", **fields), **OF_WIDE)
    first, other = (Reviewed(plan, as_wide(trial(outcomes=seed))) for seed in (0, 2))
    assert first.open.populations != other.open.populations
    assert first.open_html == other.open_html


def test_the_last_contact_may_come_from_an_outcomes_visits():
    visits = {"name": "visit", "rows": {f"Week {n}": {"score": f"s{n}", "date": f"d{n}"} for n in (4, 8)}}
    plan = plan_with(
        subjects=SUBJECTS | {"last_seen": "seen"},
        derived={"seen": {"type": "first-known", "columns": ["d8", "d4"]}},
        tables={"scores": {"unpivot": visits}},
        endpoint=MEASURES | {"date": "date", "baseline_visit": None},
    )
    data = read(plan, as_wide(trial().assign(d4="2024-01-29", d8="2024-02-26"))).data
    assert set(data.subjects["last_seen"]) == {pd.Timestamp("2024-02-26")}
