import re
from base64 import b64decode
from xml.etree import ElementTree

from tests.support.reviews import BINARY, Reviewed, bounds_rule, plan_with, rows, subjects_of

AWKWARD = '<script>$\\frac{$ {{7*7}} "試験" & </script>'


def test_names_from_the_plan_and_the_data_stay_text_in_pages_and_figures():
    plan = plan_with(
        title=AWKWARD,
        arms=[{"name": "Control", "code": "C", "control": True}, {"name": AWKWARD, "code": "T"}],
        subjects={"id": "id", "site": "site"},
        endpoint=BINARY | {"label": AWKWARD},
        rules=bounds_rule(),
    )
    review = Reviewed(plan, subjects_of(rows((5, 20), (8, 20), site=AWKWARD)))
    assert "<script" not in review.closed_html + review.open_html
    assert AWKWARD in review.text
    assert AWKWARD in review.open_text
    figures = [ElementTree.fromstring(b64decode(svg)) for svg in re.findall(r'base64,(.*?)"', review.closed_html)]
    assert f"↑ Favours {AWKWARD}" in [text for figure in figures for text in figure.itertext()]
