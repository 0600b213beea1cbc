"""Every look that a randomised trial has taken, with the bounds that it used."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from app.document.blocks import Column, Row, Table, row, words
from app.document.numbers import chance, day, significant, stated_percent, whole, z_value
from app.ledger.looks import NOT_RECORDED, Look
from app.ledger.state import State
from app.reports.ledger.entries import LookEntry, shared_notes
from app.rules.base.report.words import alpha_text, hypothesis_names

_UNITS = {"subjects": "subjects", "events": "events", "statistical": "1 / SE²"}


def looks_table(state: State, entries: Sequence[LookEntry]) -> Table:
    """Group the looks by hypothesis. A column that no look fills is left out, so that the table fits a page."""
    columns = [(column, write) for column, write in _columns(entries) if any(map(write, entries))]
    names, rows = hypothesis_names(state), list[Row]()
    for account, own in groupby(entries, key=lambda entry: entry.account):
        rows.append(row(names[account.id], style="group"))
        rows += [row(*(write(entry) for _, write in columns), style=entry.style) for entry in own]
    notes = [*_notes([entry.look for entry in entries]), *shared_notes(state, entries)]
    return Table(title="Every look taken", columns=[column for column, _ in columns], rows=rows, notes=notes)


def _columns(entries: Sequence[LookEntry]) -> list[tuple[Column, Callable[[LookEntry], str]]]:
    units = {entry.account.test.unit for entry in entries if not entry.look.posterior}
    unit = _UNITS[next(iter(units))] if len(units) == 1 else ""
    has_margin = any(entry.look.posterior and entry.account.test.has_margin for entry in entries)
    probability = "Posterior probability" if has_margin else "Probability of benefit"
    statistics = dict.fromkeys(
        "Good outcomes" if each.look.stages else probability if each.look.posterior else "z" for each in entries
    )
    mixed = "Statistic" if "Good outcomes" in statistics else "z, or probability"
    return [
        (words("Review"), lambda entry: entry.marked(entry.look.review)),
        (Column(name="Cut-off"), lambda entry: day(entry.look.cutoff) if entry.look.cutoff else ""),
        (Column(name="Information", note=unit), lambda entry: _information(entry, has_unit=len(units) > 1)),
        (Column(name=mixed if len(statistics) > 1 else next(iter(statistics))), statistic_text),
        (Column(name="Efficacy bound", note="as used"), _efficacy),
        (Column(name="Solved again", note="with more alpha"), _redrawn),
        (Column(name="Futility bound"), _futility),
        (Column(name="Harm bound"), lambda entry: _z(entry.look.used.harm_z)),
        (Column(name="Alpha spent", note="so far"), _spent),
        (words("Outcome"), lambda entry: _outcome(entry.look)),
    ]


def _information(entry: LookEntry, *, has_unit: bool) -> str:
    unit, look = entry.account.test.unit, entry.look
    if look.information == NOT_RECORDED:
        return ""
    if unit == "statistical":
        return significant(look.information, 4)
    return f"{whole(look.information)} {unit}" if has_unit and not look.posterior else whole(look.information)


def statistic_text(entry: LookEntry) -> str:
    look = entry.look
    if look.stages:
        return whole(look.stages[-1].successes)
    if look.posterior:
        return chance(look.posterior.probability, 2)
    return f"{_z(look.z)}*" if look.is_weighted else _z(look.z)


def _z(z: float | None) -> str:
    return "" if z is None else z_value(z)


def _efficacy(entry: LookEntry) -> str:
    look = entry.look
    if look.stages:
        return _count(look.stages[-1].stage.efficacy)
    if look.posterior:
        return "" if look.posterior.threshold is None else stated_percent(look.posterior.threshold)
    bound = _z(look.used.efficacy_z)
    return f"({bound})" if bound and not look.is_funded else bound


def _futility(entry: LookEntry) -> str:
    look = entry.look
    if look.is_last:
        return ""
    return _count(look.stages[-1].stage.futility) if look.stages else _z(look.used.futility_z)


def _count(bound: int | None) -> str:
    return "" if bound is None else whole(bound)


def _redrawn(entry: LookEntry) -> str:
    return _z(entry.look.redrawn.efficacy_z) if entry.look.redrawn else ""


def _spent(entry: LookEntry) -> str:
    look = entry.look
    if look.posterior or look.stages or entry.is_withdrawn or entry.account.test.claims_nothing:
        return ""
    return alpha_text(look.standing_spent if look.counts else 0)


def _outcome(look: Look) -> str:
    if look.z is None and look.posterior is None and not look.stages:
        # Of an earlier Bayesian look, the first release kept only that it crossed.
        return f"{look.outcome.capitalize()} crossed" if look.outcome in ("efficacy", "futility") else "Not known"
    if look.outcome == "harm":
        return "Harm crossed"
    if not look.decides:
        return "As at the stop"
    if look.crosses and not look.counts:
        return "Past a bound that does not count"
    if look.crosses:
        return "Efficacy crossed" if look.outcome == "efficacy" else "Efficacy crossed, once alpha passed"
    if look.outcome == "futility" and not look.used.final:
        return "Futility crossed"
    return "Not crossed" if look.tested_efficacy else "Efficacy not tested"


def _notes(looks: Sequence[Look]) -> Iterator[str]:
    if any(look.sides == 2 for look in looks):
        yield "Alpha is one-sided on this page, so a two-sided rule shows half of its level."
    if any(not look.is_funded and look.tested_efficacy for look in looks):
        yield "A bound in brackets did not count when it was drawn, because the hypothesis held no alpha."
    if any(look.redrawn for look in looks):
        yield "When alpha passes to a hypothesis, its earlier bounds are solved again, and the new ones count."
