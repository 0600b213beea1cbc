"""The page with every look, and the graph of a family."""

import re
from xml.etree import ElementTree

import pytest

from app.document.blocks import every_block
from app.document.figures.graph import Edge, Node, graph_figure, has_room_for_arrows
from app.reports.disclosure import what_the_sponsor_learns
from app.reports.ledger import ledger_blocks
from app.reports.pdf import pdf
from app.rules.base.which_review import Occasion
from tests.ledger.scored_trial import POCOCK, Held, plan, rule, scores, zone
from tests.reports.histories import ending
from tests.support import diagnostic
from tests.support.reviews import BINARY, Reviewed, bounds_rule, counts, plan_with


def lines(blocks):
    tables = [block for block in blocks if block.type == "table"]
    bullets = [item for block in blocks if block.type == "bullets" for item in block.items]
    return [*(" | ".join(row.cells) for table in tables for row in table.rows), *bullets]


def titled(review, title):
    blocks = (block for section in review.closed_document.sections for block in every_block(section.blocks))
    return [block for block in blocks if getattr(block, "title", "").startswith(title)]


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("alpha passes", "Review 1 | 2 Jan 2020 | 200 | 1.000 | 2.737 | 2.157 | 0.0155 | Not crossed"),
        ("alpha passes", "Score | Shown at “Review 2” | 0.02 | 0.02 | not needed"),
        ("no look today", "Review 1 | 2 Jan 2020 | 200 | 2.100 | 2.576 | 1.960 | 0.025 | Efficacy crossed, once alpha"),
        ("own last look", "Second | Not shown, unless more alpha reaches it | 0.005 | 0.005 | 0"),
        ("unfunded", "5.000 | (2.157) | −1.866 | 0 | Past a bound that does not count"),
        ("overrun", "Review 1 (at the stop) | 2 Jan 2020 | 200 | 3.100 | 2.963 | 0.00153 | Efficacy crossed"),
        ("overrun", "Review 2 (overrun) | 3 Jan 2020 | 220 | 2.800 | 2.963 | 0.00153 | As at the stop"),
        ("overrun", "The sponsor has accepted a recommendation to stop the trial."),
        ("replaced", "Unscheduled review (replaced)"),
        ("replaced", "Score | Not yet shown | 0.025 | 0.00153 | 0.0235"),
        ("corrected", "Review 1 (superseded) | 10 Jan 2020 | 200 | 1.000"),
        ("corrected", "its cut-off moved from 10 Jan 2020 to 9 Jan 2020."),
        ("assumed", "Review 1 (assumed) |  | 200 |  | 2.963 | 0.00153 | Not known"),
        ("turned", "Score (retired) | Shown at “Review 1” |  | 0.00153 | "),
        ("turned", "The plan was amended: it tests “Second” in place of “Score”."),
        ("weighted", "Adapted after review 1: change the size"),
    ],
)
def test_the_page_has_every_look_and_what_became_of_it(name, line):
    page = lines(ledger_blocks(ending(name).state))
    assert any(line in each for each in page), page


def test_a_diagnostic_pair_has_one_row_at_each_review():
    review = diagnostic.Reviewed(diagnostic.section_with(), diagnostic.right((195, 210), (220, 315)), number=2)
    _, pair, alpha, _ = lines(ledger_blocks(review.ledger.state))
    assert re.fullmatch(r"A \| 210 \| 4.658 \| 2.7\d+ \| 315 \| 7.043 \| 2.7\d+ \| Both crossed", pair)
    assert alpha.startswith("A | Shown at “Review 2”")


@pytest.mark.parametrize("masked", [True, False])
def test_a_review_of_safety_recalls_no_result(masked):
    reviews = [
        {"name": "First", "subjects": 100},
        {"name": "Safety", "subjects": 150, "tests": "safety", "masked": masked},
        {"name": "End", "subjects": 200},
    ]
    trial = plan_with(reviews=reviews, rules=bounds_rule(), endpoint=BINARY | {"label": "Relapse"})

    def later(events):
        first = Reviewed(trial, counts((events, 50), (25, 50)))
        assert "Every look taken" in first.text
        return Reviewed(trial, counts((30, 75), (35, 75)), after=first, occasion=Occasion.planned(trial, 2)).text

    assert later(3) == later(25)


def test_a_family_has_its_graph_and_each_bound_at_the_alpha_now_held():
    review = ending("no look today")
    [table], [figure] = titled(review, "Each hypothesis at"), titled(review, "The graph")
    assert lines([table])[1].endswith("on the result of “Review 1” | 0.005 | 0.025 | Review 1 | 2.100 | 1.960")
    assert ("Shown at 0.025" in figure.svg, "100%" in figure.svg) == (True, False)
    assert "100%" in titled(ending("own last look"), "The graph")[0].svg
    assert pdf(review.closed_document).startswith(b"%PDF")


def test_a_members_tables_give_the_level_that_it_holds():
    review = ending("own last look")
    levels = [table.columns[-1].note for table in titled(review, "The looks")]
    assert levels == ["of 0.02, one-sided", "of 0.005, one-sided"]
    assert ("Repeated 96% interval" in review.text, "Repeated 95%" in review.text) == (True, False)
    assert "solved again | 2.157" in " ".join(lines(titled(ending("alpha passes"), "The bounds, on")))


@pytest.mark.parametrize(("size", "is_complete", "has_arrows"), [(2, True, True), (20, False, True), (20, True, False)])
def test_a_graph_of_any_size_fits_a_page_and_keeps_its_text(size, is_complete, has_arrows):
    nodes = [Node("<b>A very long label & more</b> " * 8, "0.00125", is_rejected=False)] * size
    pairs = [(a, b) for a in range(size) for b in range(size) if a != b and (is_complete or b == a + 1)]
    edges = [Edge(a, b, 1 / (size - 1) if is_complete else 1) for a, b in pairs]
    svg = ElementTree.fromstring(graph_figure(nodes, edges))
    assert has_room_for_arrows(nodes, edges) == has_arrows
    assert float(svg.get("height").removesuffix("pt")) < 800
    assert f"{size}. <b>A very long" in "".join(svg.itertext())


@pytest.mark.parametrize("weight", [0.5, 0])
def test_the_chair_is_told_that_the_sponsor_does_not_know_a_members_alpha(weight):
    family = {"weights": {"primary": weight, "second": 1 - weight}, "transitions": {"second": {"primary": 1}}}
    trial = plan(others={"second": rule("w", POCOCK), "zone": zone()}, families={"both": family})
    text = " ".join(what_the_sponsor_learns(trial, Held(trial, scores(200, 1.5, 1), 1).results))
    assert "it would learn that" in text
    assert "how much alpha the hypothesis holds" in text
