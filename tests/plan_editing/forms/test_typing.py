"""Whatever is typed is kept, and means what it would in YAML."""

import pytest

from app.plan_editing.assessment import assess
from app.plan_editing.catalogue import Catalogue, ListedColumn, ListedTable
from app.plan_editing.forms.controls import Drawing
from app.plan_editing.forms.offers import Offers
from app.plan_editing.forms.places import Place
from app.plan_editing.forms.typed import numbers_in
from app.plan_editing.starters import BLANK_PLAN, starters
from app.plan_editing.values import is_same, merged, sections_of
from tests.support.plan_forms import edited, fields_at

ARMS = {"arms": [{"name": "A", "control": True}, {"name": "B"}]}


@pytest.mark.parametrize(
    ("typed", "code"), [("1", 1), ("001", "001"), ("NO", "NO"), ("true", True), ("(blank)", None), ("a, b", "a, b")]
)
def test_a_code_is_read_as_the_plans_language_reads_it(typed, code):
    assert is_same(edited(ARMS, "arms", {"value:arms.1.code.0": typed})["arms"][1], {"name": "B", "code": code})


def test_a_name_that_looks_like_a_number_stays_text_and_a_mistyped_number_is_kept():
    typed = {"value:arms.1.name": "1.10", "value:arms.1.allocation": "1,5"}
    assert edited(ARMS, "arms", typed)["arms"][1] == {"name": "1.10", "allocation": "1,5"}


@pytest.mark.parametrize(
    ("typed", "numbers"),
    [("1, 2", ["1", "2"]), ("0.001,0.01", ["0.001", "0.01"]), ("0,5 0,7", ["0,5", "0,7"]), ("1,200", ["1,200"])],
)
def test_a_decimal_comma_does_not_make_two_numbers(typed, numbers):
    assert numbers_in(typed) == numbers


def test_a_button_keeps_what_was_typed_beside_it():
    typed = {"value:arms.1.name": "Drug"}
    assert edited(ARMS, "arms", typed, "remove:arms.0") == {"arms": [{"name": "Drug"}]}
    assert edited(ARMS, "arms", typed, "up:arms.1")["arms"] == [{"name": "Drug"}, ARMS["arms"][0]]
    assert edited(ARMS, "arms", typed, "add:arms")["arms"][1:] == [{"name": "Drug"}, {}]


def test_a_name_that_is_taken_overwrites_nothing():
    plan = {"populations": {"itt": {"label": "All"}, "safety": {"label": "Dosed"}}}
    renamed = edited(plan, "populations", {"name:populations.0": "safety"})["populations"]
    assert renamed == {"safety-2": {"label": "All"}, "safety": {"label": "Dosed"}}


def test_what_the_language_does_not_know_stays_until_it_is_removed():
    plan = {"enrolment": {"target": [1], "tagret": 600}}
    assert edited(plan, "enrolment") == plan
    assert edited(plan, "enrolment", do="remove:enrolment.0") == {"enrolment": {"target": [1]}}
    assert edited(plan, "enrolment", do="remove:enrolment.target") == {"enrolment": {"tagret": 600}}


def test_a_null_that_switches_off_a_default_stays():
    plan = {"rules": {"one": {"type": "boundaries", "efficacy": {"method": "triangular"}, "futility": None}}}
    assert edited(plan, "rules.0") == plan


def test_a_long_list_gives_each_entry_a_page_so_that_its_form_can_be_sent():
    plan = {"baseline": [{"column": f"c{n}", "type": "number"} for n in range(300)]}
    assert fields_at(plan, "baseline").sent == {}
    assert edited(plan, "baseline.299", {"value:baseline.299.label": "Last"})["baseline"][299]["label"] == "Last"


def test_two_windows_keep_each_others_changes_unless_they_are_to_one_field():
    base = {"enrolment": {"target": 1}}
    mine, theirs = {"enrolment": {"target": 2}}, {"enrolment": {"target": 1, "start": "2024-01-01"}, "title": "T"}
    assert merged(base, mine, theirs) == ({"enrolment": {"target": 2, "start": "2024-01-01"}, "title": "T"}, False)
    assert merged(base, mine, {"enrolment": {"target": 3}}) == (mine, True)


def test_a_box_offers_columns_and_its_neighbour_their_values():
    columns = [ListedColumn(name="died", label="Death", values=["N", "Y"])]
    plan = {"endpoints": {"death": {"type": "binary", "column": "DIED"}}}
    offers = Offers(plan, Catalogue(tables=[ListedTable(name="dm", file="dm.csv", rows=2, columns=columns)]))
    controls = Drawing(offers).control(Place.root(plan).at_address("endpoints.0")).within()
    lists = {name: texts for texts, name in offers.lists.items()}
    offered = {each.address: [text for text, _ in lists.get(each.offers, ())] for each in controls}
    assert offered["endpoints.0.column.0"] == ["died"]
    assert offered["endpoints.0.event.0"] == ["N", "Y", "(blank)"]
    assert offered["endpoints.0.label"] == []


def test_each_missing_field_is_marked_at_its_own_box():
    assert {(("title",), "This is needed."), (("enrolment",), "This is needed.")} < set(assess(BLANK_PLAN).problems)


def test_a_trial_that_starts_from_an_example_is_not_called_synthetic():
    sections = sections_of(starters()["noninferiority-sequential"].text)
    assert "synthetic" not in sections
    assert "stated" not in sections.get("check", {})
