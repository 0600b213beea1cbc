"""Trials at the edges: no figure may draw a label outside itself, and every report must print."""

from xml.etree import ElementTree

import numpy as np
import pypdfium2
import pytest

from app.document import fonts
from app.document.blocks import Document, Figure, every_block, numbered
from app.document.figures.colours import arm_colours
from app.document.figures.drawing import SIZE, WIDTH
from app.document.figures.forest import Line, forest
from app.reports.pdf import pdf
from app.stats.comparison import Estimate, Interval
from tests.support.reviews import BINARY, Reviewed, bounds_rule, csv, plan_with, subjects_of

LONG = "A very long name (with brackets) that goes on and on " * 3
TIME = {"label": LONG, "type": "time-to-event", "time": "t", "status": "y", "better": "lower"}


def trial(arms, size):
    random = np.random.default_rng(size)
    codes = [f"G{n}" for n in range(arms)]
    plan = plan_with(
        sizes=(size + 10, 9 * size + 90),
        arms=[{"name": f"{code} {LONG}", "code": code, "control": code == "G0"} for code in codes],
        subjects={"id": "id", "site": "site", "enrolled": "start"},
        adverse_events={"term": "term", "serious": {"column": "term", "is_not": None}},
        conduct={"discontinuation": {"reason": "site"}, "profiles": 1, "longest_listing": 2},
        endpoints={"primary": BINARY, "time": TIME, "score": {**BINARY, "type": "continuous", "column": "t"}},
        rules=bounds_rule(treatment=f"G1 {LONG}"),
    )
    columns = {"arm": np.resize(codes, size), "y": random.integers(0, 2, size), "t": random.integers(0, 9, size)}
    subjects = subjects_of(columns | {"site": np.resize([LONG, "試験" * 60], size), "start": "2024-01-01"})
    return Reviewed(plan, subjects, csv("events.csv", f"id,term\n1,{'X' * 250}\n1,{LONG}\n"))


def overflowing(figure):
    drawing = ElementTree.fromstring(figure.svg)
    for text in (each for each in drawing if each.tag.endswith("text")):
        width = fonts.width(text.text or "", SIZE, bold="font-weight" in text.attrib)
        start = float(text.get("x")) - width * {"start": 0, "middle": 0.5, "end": 1}[text.get("text-anchor")]
        if start < -1 or start + width > WIDTH + 1 or float(text.get("y")) > float(drawing.get("viewBox").split()[3]):
            yield text.text


@pytest.mark.parametrize(("arms", "size"), [(2, 2), (12, 60)])
def test_any_number_of_arms_with_long_names(arms, size):
    review = trial(arms, size)
    assert len(set(arm_colours(review.plan.arms).values())) == arms
    assert all(arm.name in review.text for arm in review.plan.arms)
    for document in (review.closed_document, review.open_document):
        blocks = every_block(block for section in document.sections for block in section.blocks)
        assert [text for block in blocks if isinstance(block, Figure) for text in overflowing(block)] == []
    assert pdf(review.closed_document).startswith(b"%PDF")


def test_a_figure_taller_than_a_page_is_shrunk_and_not_cut():
    lines = [Line(f"Row {n}", Estimate(1.0, Interval(0.5, 2.0))) for n in range(70)]
    figure = Figure(title="Tall", description="Tall", svg=forest(lines, axis="The axis", write=str))
    given = {"label": "open", "title": "T", "review": "R", "cutoff": None, "synthetic": True}
    document = Document(**given, sections=numbered({"Summary": [], "More": [figure]}))
    *_, page = pypdfium2.PdfDocument(pdf(document))
    inside_margins = page.get_textpage().get_text_bounded(bottom=56, top=770)
    assert all(words in inside_margins for words in ("Row 0", "Row 69", "The axis"))
