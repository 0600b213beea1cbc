"""Whom the safety rules count. Each names its groups of events, and its words start with the group's label."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from app.analysis.lists import names
from app.document.blocks import Block, Row, Table, Verdict
from app.document.counts import at, in_cells, offering
from app.document.selections import Offer, Selection
from app.plans.plan import Plan
from app.reports.lists.outcomes import with_the_event
from app.rules.base.labels import among_whom
from app.rules.base.report.sections import RuleReport, RuleSection

_SHARE = r"[0-9,]+/[0-9,]+(?: \([^)]*\))?"


def in_group(plan: Plan, rule: str, place: int) -> tuple[Selection, Selection]:
    """Select the subjects who are in one of a rule's groups, and those who could be."""
    if endpoint := plan.rules[rule].event_groups[place].endpoint:
        return with_the_event(endpoint)
    return names.EVENTS.flagged(names.rule_group(rule, place)), names.AT_RISK


@dataclass(frozen=True)
class _Group:
    """One group of events, as a rule counts it."""

    plan: Plan
    label: str
    who: Selection
    of: Selection
    fields: Mapping[str, Any]
    """The rule's, of which these matter where it has them: `arms`, `count` and `of_one`."""

    @property
    def arms(self) -> tuple[str, ...]:
        return tuple(self.fields.get("arms", ()))

    @property
    def sets_of_arms(self) -> dict[str, tuple[str, ...]]:
        """The arms that it may count together, by the words that name them. The longest words come first."""
        sets = {among_whom(self.plan.outline, each): each for each in (*((a.name,) for a in self.plan.arms), self.arms)}
        return dict(sorted(sets.items(), key=lambda pair: -len(pair[0])))

    def among(self, arms: tuple[str, ...], kind: str | None = None) -> tuple[Selection, Selection]:
        who, of = (each.where(arm=arms) if arms else each for each in (self.who, self.of))
        who = who.where({self.fields["of_one"]: kind}) if kind and self.fields.get("of_one") else who
        return who.rows if self.fields.get("count") == "events" else who, of


def with_counts(plan: Plan, report: RuleReport[Any, Any], section: RuleSection) -> RuleSection:
    """Declare the counts in a section on safety. A label that two rules use for different things gets none."""
    groups: dict[str, list[_Group]] = {}
    meanings: dict[str, set[object]] = {}
    for name, rule in report.rules.items():
        fields = dict(rule)
        for place, group in enumerate(rule.event_groups):
            groups.setdefault(group.label, []).append(_Group(plan, group.label, *in_group(plan, name, place), fields))
            meaning = group.endpoint, group.where, fields.get("count"), fields.get("of_one")
            meanings.setdefault(group.label, set()).add(meaning)
    plain = [each for label, alike in groups.items() if len(meanings[label]) == 1 for each in alike]
    plain.sort(key=lambda group: -len(group.label))
    return RuleSection(*([_block(each, plain) for each in blocks] for blocks in (section.verdicts, section.detail)))


def _block(block: Block, groups: list[_Group]) -> Block:
    if isinstance(block, Verdict):
        return _verdict(block, groups)
    return block.model_copy(update={"rows": list(_rows(block, groups))}) if isinstance(block, Table) else block


def _verdict(verdict: Verdict, groups: list[_Group]) -> Verdict:
    for place, text in enumerate(verdict.texts):
        for group in (each for each in groups if text.startswith(f"{each.label}: ")):
            for arm in group.plan.arms:
                if match := re.search(rf"{_SHARE} on {re.escape(arm.name)}(?= against |, p )", text):
                    verdict = at(verdict, place, match.start(), *group.among((arm.name,)))
    starts = {f"{each.label}{among_whom(each.plan.outline, each.arms)}: ": each for each in groups}
    starts = {f"{each.label}: ": each for each in groups} | starts
    if (own := next((each for start, each in starts.items() if verdict.headline.startswith(start)), None)) is None:
        return verdict
    for place, text in enumerate(verdict.texts):
        if match := re.search(rf"\b[Ii]t is ({_SHARE})", text):
            verdict = at(verdict, place, match.start(1), *own.among(own.arms))
        for match in re.finditer(r"(?:^The data has|;) ([0-9,]+) (?:subject|event)s?([^;]*?)(?=;|\.$)", text):
            if found := _tallied(own, match[2]):
                verdict = at(verdict, place, match.start(1), own.among(found[1], found[0].removeprefix(" with "))[0])
    if verdict.counts:
        return verdict
    return offering(verdict, Offer("The subjects counted", own.among(own.arms)[0]))


def _tallied(group: _Group, text: str) -> tuple[str, tuple[str, ...]] | None:
    """Split the words for what was counted from those for the arms."""
    found = ((text.removesuffix(words), arms) for words, arms in group.sets_of_arms.items() if text.endswith(words))
    return next(found, None)


def _rows(table: Table, groups: list[_Group]) -> Iterator[Row]:
    """Declare the counts of rows that a group's label starts, or heads."""
    heads: list[_Group] = []
    for row in table.rows:
        first = row.cells[0]
        if len(row.cells) == 1:
            heads = [each for each in groups if first.startswith(f"{each.label}: ")]
        elif heads:
            for head in heads:
                if found := _tallied(head, first.removesuffix(" (met)")):
                    who, of = head.among(found[1], None if found[0] == "Any" else found[0])
                    row = in_cells(in_cells(row, {1: None}, who), {2: None}, of)
                    break
        elif group := next((each for each in groups if first in (each.label, f"{each.label} (significant)")), None):
            arms = {arm.name for arm in group.plan.arms}
            places = {
                place: each.name for place, each in enumerate(table.columns) if each.name in arms and not each.note
            }
            row = in_cells(row, places, group.who, of=group.of)
        yield row
