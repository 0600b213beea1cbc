"""The blinded side is shown nothing that is derived from a closed table or column."""

from datetime import date

import pytest

from app.plan_editing.consequences import for_the_blinded_side
from app.plans.closed_since import closed_since
from app.plans.disclosures import disclosures, omissions
from app.plans.withheld_parts import withheld_parts
from app.reports.overview import overview
from tests.support.reviews import Reviewed, csv, plan_with

RESPONSE = {"label": "Response", "type": "binary", "column": "y", "better": "higher", "window_days": 7}
ANY_ROW = {
    "tables": {"doses": {"file": "doses"}},
    "derived": {"flag": {"type": "from-rows", "table": "doses", "take": "any"}},
}
BOTH = {"open": ["pooled-outcomes", "pooled-safety"]}
OPEN_KINDS = {"category": "kind", "open_categories": "Eligibility"}


def plan_counting(column, *, opened=None, **sections):
    population = {"label": "Chosen", "where": {"column": column, "is": "Y"}, "open": opened}
    defaults = {"endpoint": RESPONSE, "subjects": {"id": "id", "enrolled": "on"}}
    return plan_with(populations={"some": population}, **defaults | sections)


def reviewed(plan, flags):
    rows = "".join(f"{n},{'CT'[n % 2]},2024-01-01,{y},{y},{'YN'[n % 2]}\n" for n, y in enumerate(flags))
    uploads = [csv("subjects.csv", f"id,arm,on,y,flag,lasted\n{rows}")]
    uploads += [csv("events.csv", "id,term\n0,Rash\n2,Rash\n")] if plan.adverse_events else []
    return Reviewed(plan, *uploads, cutoff=date(2024, 3, 1))


def assert_is_hidden(plan):
    few, many = reviewed(plan, "YNNN"), reviewed(plan, "YYYN")
    assert few.open_html == many.open_html
    assert overview(plan, few.open) == overview(plan, many.open)
    return few, many


@pytest.mark.parametrize(
    ("column", "sections"),
    [
        ("flag", ANY_ROW),
        ("flag", ANY_ROW | BOTH),
        ("flag", ANY_ROW | {"conduct": {"deviations": OPEN_KINDS | {"table": "doses"}}}),
        ("seen@week_12", {"baseline": [{"column": "age@baseline", "type": "number"}]}),
        ("major", BOTH | {"conduct": {"deviations": OPEN_KINDS | {"major": {"column": "major", "is": "Y"}}}}),
        ("total", BOTH | {"conduct": {"exposure": {"doses": [{"column": "total", "label": "Dose"}]}}}),
    ],
)
def test_what_may_come_after_enrolment_is_closed_until_the_plan_opens_it(column, sections):
    plan, opened, closed = (plan_counting(column, opened=each, **sections) for each in (None, True, False))
    assert withheld_parts(plan).populations == {"some": [column]}
    assert f"“Chosen” reads {column}" in next(omissions(plan))
    assert not withheld_parts(opened).populations
    assert not [*omissions(opened), *omissions(closed), *disclosures(plan)]


@pytest.mark.parametrize(
    ("column", "sections"),
    [
        ("dosed", {}),
        ("flag", ANY_ROW | {"baseline": [{"column": "flag", "type": "category"}]}),
        ("eligible@Baseline", {"baseline": [{"column": "age@baseline", "type": "number"}]}),
        ("y@week_12", {"endpoint": RESPONSE | {"column": "y@week_12"}, "open": "pooled-outcomes"}),
    ],
)
def test_what_is_known_at_enrolment_or_is_open_is_counted(column, sections):
    withheld = withheld_parts(plan_counting(column, **sections))
    assert not (withheld.populations or withheld.baseline)


def test_the_responders_are_not_counted_in_a_table_a_window_the_progress_or_the_hash():
    lasting = RESPONSE | {"column": "lasted", "population": "some"}
    baseline = [{"column": "y", "label": "Responded", "type": "category"}]
    few, many = assert_is_hidden(
        plan_counting("y", endpoints={"first": lasting, "second": RESPONSE}, baseline=baseline)
    )
    assert "Only the closed report counts “Chosen”." in few.open_text
    assert "Only the closed report gives “Responded”." in few.open_text
    assert few.open.shown_sha256 in few.open_html
    # The results stay whole, as an archive has them.
    assert (few.open.populations, many.open.populations) == ({"some": 1}, {"some": 3})
    assert (few.open.progress.reached, many.open.progress.reached) == (1, 3)


def test_outcomes_and_adverse_events_do_not_give_a_closed_populations_size():
    events = {"file": "events", "term": "term", "population": "some"}
    endpoint = RESPONSE | {"column": "lasted", "population": "some"}
    few, _ = assert_is_hidden(plan_counting("flag", opened=False, endpoint=endpoint, adverse_events=events, **BOTH))
    assert few.open_text.count("would give the size of a closed population") == 2


def test_a_population_that_is_opened_by_name_is_counted_and_warned_of():
    plan = plan_counting("y", opened=True)
    assert "Chosen 3" in reviewed(plan, "YYYN").open_text
    assert "“Chosen” reads y, and the sponsor sees its size" in next(disclosures(plan))


def test_an_open_re_estimation_in_a_closed_population_is_warned_of():
    rule = {"type": "blinded-reestimation", "endpoint": "primary", "power": 0.8, "maximum": 400}
    endpoint = RESPONSE | {"population": "some", "expected": {"control": 0.3, "treatment": 0.5}}
    plan = plan_counting("flag", endpoint=endpoint, rules={"size": rule}, open="blinded-reestimation", **ANY_ROW)
    assert "The open re-estimation counts “Chosen”" in next(disclosures(plan))


def test_an_amendment_that_opens_or_closes_a_population_is_noticed():
    closed, opened = (plan_counting("flag", opened=each) for each in (False, True))
    assert "the population “Chosen”" in next(for_the_blinded_side(closed, opened)).sentences[0]
    assert "the size of “Chosen”" in closed_since(opened, closed)
    assert not closed_since(closed, opened)


WIDE = {"name": "visit", "rows": {"Week 4": {"value": "early"}, "Week 8": {"value": "flag"}}}
IN_A_TABLE = RESPONSE | {"table": "visits", "column": "value"}


@pytest.mark.parametrize(
    ("opened", "sections"),
    [
        ("pooled-outcomes", {"tables": {"visits": {"unpivot": WIDE}}, "endpoint": IN_A_TABLE}),
        ("pooled-outcomes", {"tables": {"visits": {}}, "endpoint": IN_A_TABLE | {"column": "flag"}}),
        ("pooled-safety", {"adverse_events": {"term": "value", "unpivot": WIDE}}),
        ("pooled-safety", {"adverse_events": {"term": "flag"}}),
        (None, {"tables": {"doses": {"unpivot": WIDE}}}),
    ],
)
def test_a_column_is_as_closed_in_the_subject_table_as_in_a_table_that_shares_its_file(opened, sections):
    assert withheld_parts(plan_counting("flag", **sections)).populations == {"some": ["flag"]}
    assert bool(withheld_parts(plan_counting("flag", open=opened or [], **sections)).populations) == (opened is None)
    listed = withheld_parts(plan_counting("flag", baseline=[{"column": "flag", "type": "category"}], **sections))
    assert not (listed.populations or listed.baseline)


def test_a_column_of_another_file_is_not_taken_for_a_copy():
    files = {"subjects": {"id": "id", "enrolled": "on", "file": "dm"}, "adverse_events": {"file": "ae", "term": "flag"}}
    assert not withheld_parts(plan_counting("flag", **files)).populations
