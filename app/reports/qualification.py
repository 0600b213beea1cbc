"""The installation qualification report: what is installed, and whether it gives the known answers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import zip_longest

from app.calculators.reference import Outcome
from app.document.blocks import Block, Column, Document, Paragraph, Row, Section, Table, Verdict, row, words
from app.document.numbers import counted, moment

_PACKAGES_ACROSS = 3
_LONGEST_VALUE = 200
_SCOPE = (
    "This shows that the statistics engine and one review without a server give known answers on this machine. It "
    "does not test the database, the web server or any trial's own plan and data."
)
_HOW_TO_READ = (
    "Each row shows the value of its case that lies furthest from the expected one, or every value that failed. "
    "Tolerances are absolute. The number in square brackets after a case is its source, listed below the table."
)


@dataclass(frozen=True, kw_only=True)
class Installation:
    version: str
    folder: str
    files: int
    source_sha256: str
    python: str
    platform: str
    packages: dict[str, str]


def qualification_report(installed: Installation, outcomes: Sequence[Outcome], now: datetime) -> Document:
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.name.partition("/")[0], []).append(outcome)
    summary: list[Block] = [_verdict(outcomes), _installed(installed, now), _totals(groups)]
    cases = [_cases(name, group) for name, group in groups.items()]
    return Document(
        label="none",
        title=f"Interlock {installed.version}",
        review="Installation qualification",
        cutoff=None,
        synthetic=False,
        sections=[
            Section(title="Summary", blocks=summary),
            Section(title="Cases", blocks=[Paragraph(text=_HOW_TO_READ), *cases]),
            Section(title="Python packages", blocks=[_packages(installed.packages)]),
        ],
    )


def _verdict(outcomes: Sequence[Outcome]) -> Verdict:
    failed, values = sum(bool(each.failures) for each in outcomes), sum(len(each.values) for each in outcomes)
    if failed:
        headline = f"Not qualified: {failed:,} of {counted(len(outcomes), 'case')} failed"
        return Verdict(tone="alert", headline=headline, sentences=["Do not use this installation for a trial."])
    headline = f"Qualified: all {len(outcomes):,} cases passed, with {counted(values, 'value')} compared"
    return Verdict(tone="good", headline=headline, sentences=[_SCOPE])


def _installed(installed: Installation, now: datetime) -> Table:
    facts = {
        "Run at": moment(now),
        "Interlock": f"{installed.version}, in {installed.folder}",
        f"SHA-256 of its {installed.files:,} files": installed.source_sha256,
        "Python": installed.python,
        "Platform": installed.platform,
    }
    return Table(
        title="The installation", columns=[words("Item"), words("Value")], rows=list(map(row, facts, facts.values()))
    )


def _totals(groups: dict[str, list[Outcome]]) -> Table:
    failed = {name: sum(bool(each.failures) for each in group) for name, group in groups.items()}
    return Table(
        title="Results by group",
        columns=[words("Group"), Column(name="Cases"), Column(name="Failed")],
        rows=[row(name, str(len(groups[name])), str(n), style="flagged" if n else "") for name, n in failed.items()],
    )


def _cases(name: str, group: list[Outcome]) -> Table:
    sources = list(dict.fromkeys(each.source for each in group))
    numbers = [Column(name=heading) for heading in ("Expected", "Found", "Tolerance")]
    return Table(
        title=name.replace("-", " ").capitalize(),
        columns=[words("Case"), words("Value"), *numbers, words("Verdict")],
        rows=[line for each in group for line in _rows(each, sources.index(each.source) + 1)],
        notes=[f"[{number}] {source}" for number, source in enumerate(sources, start=1)],
    )


def _rows(outcome: Outcome, source: int) -> Iterator[Row]:
    for value in outcome.failures or [max(outcome.values, key=lambda value: value.gap)]:
        yield row(
            f"{outcome.name.partition('/')[2]} [{source}]",
            value.name if " " in value.name else value.name.replace(".", " › "),
            *map(_written, (value.expected, value.found, outcome.tolerance)),
            "FAIL" if outcome.failures else "pass",
            style="flagged" if outcome.failures else "",
        )


def _written(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    return f"{value:.10g}" if isinstance(value, float) else str(value)[:_LONGEST_VALUE]


def _packages(packages: dict[str, str]) -> Table:
    entries = iter(f"{name} {version}" for name, version in packages.items())
    return Table(
        title="Everything installed in this environment",
        columns=[words("Package and version")] * _PACKAGES_ACROSS,
        rows=[row(*cells) for cells in zip_longest(*[entries] * _PACKAGES_ACROSS, fillvalue="")],
    )
