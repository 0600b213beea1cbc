"""A saved report in Chromium, with all its detail open."""

from axe_playwright_python.sync_playwright import Axe

from app.document.blocks import Column, Figure, Table, every_block, row, words
from app.document.figures.drawing import SIZE, WIDTH, Drawing
from app.reports.commentary import with_commentary
from app.reports.html import standalone_html
from app.synthetic.examples import load_example
from app.synthetic.simulation import simulate
from tests.browser.conftest import browser  # noqa: F401
from tests.reports.test_forms import document_of
from tests.support.reviews import Reviewed

WCAG = {"runOnly": {"type": "tag", "values": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}}


def _outside_their_figures(page, document):
    """In a font far wider than the one that was measured."""
    blocks = every_block(block for section in document.sections for block in section.blocks)
    figures = "".join(block.svg for block in blocks if isinstance(block, Figure))
    page.set_content(f"<style>text {{ font-family: monospace }}</style>{figures}")
    return page.evaluate(
        """[...document.querySelectorAll('text')].filter(text => {
            const [own, all] = [text, text.ownerSVGElement].map(each => each.getBoundingClientRect());
            return own.left < all.left - 2 || own.right > all.right + 2;
        }).map(text => text.textContent)"""
    )


def test_it_meets_wcag_fits_a_tablet_and_asks_for_nothing(browser):  # noqa: F811
    example = load_example("binary-superiority")
    data = simulate(example, subjects=40, seed=1)
    plan = example.plan.model_copy(
        update={"conduct": example.plan.conduct.model_copy(update={"profiles": 1, "longest_listing": 3})}
    )
    document = with_commentary(Reviewed(plan, *data.blinded, data.key).closed_document, "A remark.", "Sam")
    page, requests = browser.new_page(viewport={"width": 768, "height": 1024}, bypass_csp=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.set_content(standalone_html(document.model_copy(update={"dry_run": True}), reader="Ana"))
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    found = Axe().run(page, options=WCAG)
    assert found.violations_count == 0, found.generate_report()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert _outside_their_figures(page, document) == []
    assert [url for url in requests if not url.startswith("data:")] == []


def places_of_letters(page, text):
    """Return where each letter of a text is drawn: its top and its left edge."""
    return page.get_by_text(text).first.evaluate(
        """(element, text) => {
            const node = [...element.childNodes].find(each => each.data?.includes(text));
            return [...text].map((_, place) => {
                const range = new Range(), start = node.data.indexOf(text) + place;
                range.setStart(node, start);
                range.setEnd(node, start + 1);
                const box = range.getBoundingClientRect();
                return [box.top, box.left];
            });
        }""",
        text,
    )


def test_on_a_phone_words_stay_whole_figures_stay_legible_and_no_name_turns_a_number_round(browser):  # noqa: F811
    columns = [*map(words, ["Subject", "Treatment", "Event", "Severity", "Outcome"]), Column(name="Day")]
    rows = [row("S00017", "Drug\u202e 55/156", "Gastrointestinal haemorrhage", "Moderate", "תרופה: −1.7", "3")]
    table = Table(title="Serious or fatal events, one by one (Safety population)", columns=columns, rows=rows)
    figure = Figure(title="A figure", description="A drawing", svg=Drawing().svg(100))
    page = browser.new_page(viewport={"width": 390, "height": 844})
    page.set_content(standalone_html(document_of(table, figure)))
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    for text in ("Gastrointestinal", "Moderate", "55/156", "−1.7"):
        letters = places_of_letters(page, text)
        assert len({top for top, _ in letters}) == 1
        assert letters == sorted(letters)
    assert SIZE * page.locator("figure img").bounding_box()["width"] / WIDTH >= 11
    scroller = page.locator(".display .scroll")
    assert scroller.evaluate("each => getComputedStyle(each, '::before').height") != "0px"
    scroller.evaluate("each => each.scrollLeft = each.scrollWidth")
    for kept in (page.locator("caption .title"), page.get_by_text("S00017")):
        box = kept.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 390
