"""The draft's endpoints: those of CDISC tables, or else the column that is most like an outcome."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from app.endpoints.base.open import OpenKind
from app.endpoints.base.reading import OutcomeReader, OwnTables
from app.endpoints.open import KINDS
from app.intake import cdisc
from app.intake.drafting.layout import Layout, dated
from app.intake.files import Table
from app.language.arm_names import is_named_like_an_arm
from app.language.shapes import field_and_event
from app.language.standard_names import LAST_SEEN
from app.language.writing import field, flow, remark
from app.tables.findings import UnusableData
from app.tables.guessing import SCALE_NAMES, Candidate, DraftEndpoint, Entry, RowsCandidate, values_of
from app.tables.likeness import bare
from app.tables.sheet import column_in

# Likeliest first.
_OUTCOMES = [
    r"primary\w*|outcome\w*|endpoint|y",
    # A scale at baseline is no outcome.
    rf"(?!.*base|.*bl$|pre|\D*0$)({SCALE_NAMES})",
    r"\w*(event|death|died|dead|mortality|relapse|recurrence|infection|fail|respon|success|cure|remission)\w*",
    r"dthfl|\w*(change|chg)\w*|status",
    r"\w*(exacerbations|attacks|seizures|falls)\w*",
]
_OF_CONDUCT = re.compile(r"complet|attend|done|visit|deviat|major|reason|withdr|consent|contact|adher|complian")
_OUTCOME_READERS = {kind: kind.reading for kind in KINDS if issubclass(kind.reading, OutcomeReader)}
_OWN_READERS = [kind.reading for kind in KINDS if issubclass(kind.reading, OwnTables)]


@dataclass(frozen=True)
class _Guess:
    kind: OpenKind
    endpoint: DraftEndpoint


@dataclass(frozen=True)
class Drafted:
    lines: list[str]
    tables: dict[str, Entry]
    columns: list[str]
    primary: str | None
    is_sized_in_events: bool
    has_expected: bool
    gives_a_rate: bool


def drafted(layout: Layout, outcome: str | None) -> Drafted:
    table = layout.subjects
    free = [each for each in table.frame.columns if each not in (layout.arm, layout.subject)]
    free = [each for each in free if not is_named_like_an_arm(each)]
    guesses = _asked_for(layout, free, outcome) if outcome else _standard(layout) or _likeliest(table, free)
    guesses = guesses or _from_rows(layout) or _last_recorded(layout, free)
    lines, primary = list(_lines(guesses)), next(iter(guesses), None)
    columns = [column for guess in guesses.values() for column in guess.endpoint.columns]
    if others := [each for each in free if each not in columns and len(values_of(table, each)) == 2]:
        # A comment belongs to the field below it, so this one goes above the section too.
        lines[1:1] = remark(f"Other columns with two values, which could be endpoints: {', '.join(others)}.")
    return Drafted(
        lines=lines,
        tables={name: guess.endpoint.rows for name, guess in guesses.items() if guess.endpoint.rows},
        columns=columns,
        primary=primary,
        is_sized_in_events=primary is not None and guesses[primary].kind.fields.sized_in == "events",
        has_expected=primary is not None and "expected" in guesses[primary].endpoint.fields,
        gives_a_rate=primary is not None and "shares" in guesses[primary].kind.fields.traits,
    )


def drafted_with_own_key(layout: Layout, secret: str) -> list[str]:
    """Return the lines of the first kind that drafts a trial whose key is this column, and holds no arms."""
    tables = [layout.subjects, *layout.others]
    drafts = (list(reader.draft(tables, subject=layout.subject, secret=secret)) for reader in _OWN_READERS)
    return next(filter(None, drafts), [])


def remarks_on_own_keys() -> list[str]:
    """Return the comments that say how to draft a trial which has no arms."""
    return [f"# {reader.draft_remark}" for reader in _OWN_READERS if reader.draft_remark]


def _lines(guesses: dict[str, _Guess]) -> Iterator[str]:
    if not guesses:
        yield "# CHECK: no column looked like an outcome. Name one with --outcome, or add `endpoints`."
        yield "endpoints: {}"
        return
    yield "# CHECK: which outcome is primary, which code is the event, and which way is better."
    yield "endpoints:"
    for name, guess in guesses.items():
        yield f"  {flow(name)}:"
        for key, value in guess.endpoint.fields.items():
            if isinstance(value, list) and any(isinstance(each, dict) for each in value):
                yield from (f"    {flow(key)}:", *(f"      - {flow(each)}" for each in value))
            else:
                yield field(key, value, 2)
        if comment := guess.kind.reading.draft_remark:
            yield from (f"    # {line}" for line in comment.splitlines())


def _standard(layout: Layout) -> dict[str, _Guess]:
    return {
        name: _Guess(kind, endpoint)
        for table in layout.others
        for kind, reader in _OUTCOME_READERS.items()
        for name, endpoint in reader.draft_standard(table).items()
    }


def _likeliest(table: Table, free: list[str]) -> dict[str, _Guess]:
    likely = (column for names in _OUTCOMES for column in free if re.fullmatch(names, bare(column)))
    guess = next(filter(None, (_best_guess(Candidate(table, column, free)) for column in likely)), None)
    return {"primary": guess} if guess else {}


def _last_recorded(layout: Layout, free: list[str]) -> dict[str, _Guess]:
    """Draft the first column of the last event that fits a kind, where no name is like an outcome's."""
    columns = [each for each in layout.later if each in free and not _OF_CONDUCT.search(bare(each))]
    guesses = (_best_guess(Candidate(layout.subjects, column, free)) for column in columns)
    return {"primary": guess} if (guess := next(filter(None, guesses), None)) else {}


def _from_rows(layout: Layout, outcome: str | None = None) -> dict[str, _Guess]:
    """Draft an endpoint from the first table that has many rows for a subject and fits a kind."""
    dates = _follow_up(layout.subjects)
    for table in layout.others:
        subject = column_in(table, layout.subject)
        if subject is None or table.frame[subject].is_unique:
            continue
        free = [each for each in table.frame.columns if each != subject and not is_named_like_an_arm(each)]
        asked = outcome and column_in(table, outcome)
        candidate = RowsCandidate("primary", table, free, layout.subjects, *dates, outcome=asked)
        for kind, reader in _OUTCOME_READERS.items():
            draft = reader.draft_from_rows(candidate)
            if draft and (outcome is None or candidate.outcome in draft.columns):
                return {"primary": _Guess(kind, draft)}
    return {}


def _follow_up(subjects: Table) -> tuple[str | None, str | None]:
    """Find the columns with the dates of enrolment and of last contact."""
    return dated(subjects, "enrolled", cdisc.ENROLLED), dated(subjects, "last_seen", LAST_SEEN)


def _asked_for(layout: Layout, free: list[str], outcome: str) -> dict[str, _Guess]:
    table = layout.subjects
    at_last = (each for each in layout.later if field_and_event(each)[0].casefold() == outcome.casefold())
    column = column_in(table, outcome) or next(at_last, None)
    if column is None and (guesses := _from_rows(layout, outcome)):
        return guesses
    if column is None and "," in outcome.strip(", "):
        return {"primary": _made_of(table, free, [name.strip() for name in outcome.split(",") if name.strip()])}
    guess = _best_guess(Candidate(table, column, free)) if column and column in free else None
    if guess is None:
        raise UnusableData([f"{table.file} has no column {outcome} with two values or with numbers. Check --outcome."])
    return {"primary": guess}


def _made_of(table: Table, free: list[str], outcomes: list[str]) -> _Guess:
    """Draft one endpoint from several columns."""
    columns = [column_in(table, each) or each for each in outcomes]
    if lacking := [each for each in columns if each not in free]:
        raise UnusableData([f"{table.file} has no column {lacking[0]} that can hold an outcome. Check --outcome."])
    dates = _follow_up(table)
    candidates = [Candidate(table, each, free, *dates) for each in dict.fromkeys(columns)]
    for kind, reader in _OUTCOME_READERS.items():
        if draft := reader.draft_from_several(candidates):
            return _Guess(kind, draft)
    problem = f"Each of {', '.join(columns)} must have two values, or numbers, or else all must have dates."
    raise UnusableData([f"{problem} Check --outcome."])


def _best_guess(candidate: Candidate) -> _Guess | None:
    """Take the draft that accounts for the most columns, such as a status with its time before the status alone."""
    guesses = [_Guess(kind, draft) for kind, reader in _OUTCOME_READERS.items() if (draft := reader.draft(candidate))]
    return max(guesses, key=lambda guess: (len(guess.endpoint.columns), guess.endpoint.is_named), default=None)
