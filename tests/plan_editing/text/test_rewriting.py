"""An edit in a form changes its own lines of the YAML, and no others."""

from copy import deepcopy

import pytest

from app.plan_editing.starters import starters
from app.plan_editing.text.rewriting import remarks_in, rewritten
from app.plan_editing.values import is_same, sections_of

PLAN = """\
# The heading.
title: "A trial # 1"  # Agreed in May.

arms:
  # The control.
  - {name: NO,   code: 001}
  - {name: Drug}  # The dose is open.

rules:
  # From the protocol.
  first:
    alpha: 0.0250  # One-sided.
    z: [2.80,
        1.98]
  second: {alpha: 1e-3, futility: }

# When the board meets.
reviews:
  - name: Final
# The end.
"""


def after(change, text=PLAN):
    sections = deepcopy(sections_of(text))
    change(sections)
    return rewritten(text, sections)


def test_one_value_changes_one_line():
    assert after(lambda plan: plan["rules"]["first"].update(alpha=0.01)) == PLAN.replace("0.0250", "0.01")


def test_a_new_entry_goes_above_the_next_sections_comment():
    added = after(lambda plan: plan["rules"].update(third={"alpha": 0.1}))
    assert added == PLAN.replace("\n\n# When", "\n  third:\n    alpha: 0.1\n\n# When")


def test_a_removed_entry_takes_only_its_own_comments():
    removed = after(lambda plan: plan["arms"].pop(0))
    assert removed == PLAN.replace("  # The control.\n  - {name: NO,   code: 001}\n", "")
    assert "# When the board meets.\nreviews:" in after(lambda plan: plan["rules"].pop("second"))


def test_comments_follow_a_move_and_a_new_name():
    assert remarks_in(after(lambda plan: plan["arms"].reverse()))[("arms", 1)] == "The control."
    renamed = after(lambda plan: plan.update(rules=dict(zip(["main", "second"], plan["rules"].values(), strict=True))))
    assert renamed == PLAN.replace("  first:", "  main:")


def test_a_comment_can_be_removed():
    assert rewritten(PLAN, sections_of(PLAN), uncommented=[("title",)]) == PLAN.replace("  # Agreed in May.", "")


@pytest.mark.parametrize(
    "text",
    ["true", "null", "12", "1.0", "a: b", "# no", "- x", "{a}", "*a", "'", '"', "\\", "<<", "ü 治験 😀", "x" * 300],
)
def test_any_text_comes_back_as_text_as_a_value_and_as_a_name(text):
    sections = sections_of(after(lambda plan: (plan["arms"][1].update(name=text), plan["rules"].update({text: {}}))))
    assert (sections["arms"][1]["name"], list(sections["rules"])[-1]) == (text, text)


@pytest.mark.parametrize(
    "text",
    [
        '{\n\t"title": "T",\n\t"arms": [{"name": "A"}]\n}',
        "title: T  # Kept.\r\narms:\r\n- name: A\r\n",
        "---\n# Kept.\ntitle: >\n  Two\n\n  # lines\narms:\n      -   name: A\n...\n",
        "title: Two\n  lines  # Kept.\narms: [\n  # Kept.\n  {name: A}]",
        "title: !!str T\narms: &unused\n  - name: A\n",
        "# Kept.\n",
    ],
)
def test_any_layout_keeps_its_values_and_its_comments(text):
    wanted = sections_of(text) | {"arms": [{"name": "A", "control": True}]}
    result = rewritten(text, wanted)
    assert is_same(sections_of(result), wanted)
    assert result.count("# Kept.") == text.count("# Kept.")


@pytest.mark.parametrize("name", ["platform", "diagnostic-accuracy", "oncology-graph"])
def test_a_new_title_leaves_every_other_line_of_a_real_plan(name):
    text, title = starters()[name].source, starters()[name].title
    assert after(lambda plan: plan.update(title="New"), text) == text.replace(f"title: {title}", "title: New", 1)
