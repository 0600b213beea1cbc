"""A saved report in Chromium, with all its detail open."""

from axe_playwright_python.sync_playwright import Axe

from app.document.blocks import Figure, every_block
from app.reports.commentary import with_commentary
from app.reports.html import standalone_html
from app.synthetic.examples import load_example
from app.synthetic.simulation import simulate
from tests.browser.conftest import browser  # noqa: F401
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
