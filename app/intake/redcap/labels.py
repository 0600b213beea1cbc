"""Reading an export with its data dictionary, so that one plan serves the raw export and the labelled one."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import pandas as pd

from app.intake.redcap.dictionary import Field, fields_of, is_dictionary
from app.intake.redcap.export import ARM, EVENT, HEADINGS, INSTRUMENT, own_columns
from app.language.reading import Reading
from app.language.shapes import field_and_event
from app.tables.sheet import Sheet, column_in, spelling
from app.tables.table import Table

_LONGEST_EVENT_NAME = 18


def with_dictionary(tables: Sequence[Table], wanted: Collection[str] = ()) -> list[Table]:
    """Put each export that a dictionary describes into raw form, with its labels beside it, and drop the dictionary.

    An export stays as it is if it has more of the `wanted` columns that way, as for a plan that names its headings.
    """
    dictionaries = [table for table in tables if is_dictionary(table)]
    if not dictionaries:
        return list(tables)
    fields = list({each.name: each for table in dictionaries for each in fields_of(table)}.values())
    names = {field_and_event(column)[0] for column in wanted}
    others = [table for table in tables if not is_dictionary(table)]
    read = [max(_in_raw_form(table, fields), table, key=lambda each: _count(each, names)) for table in others]
    return list(tables) if all(one is other for one, other in zip(read, others, strict=True)) else read


def labelled(table: Table, columns: Iterable[str] | None = None) -> Table:
    """Return a table with its labels in the place of its codes, in these columns or else in all."""
    sheet = Sheet(table, Reading(), [])
    for column in table.value_labels if columns is None else columns:
        sheet = sheet.labelled(column)
    return sheet.table


def _count(table: Table, names: Collection[str]) -> int:
    return sum(column_in(table, name) is not None for name in names)


def _in_raw_form(table: Table, fields: list[Field]) -> Table:
    columns = [str(column) for column in table.frame.columns]
    by_name = {spelling(each.name): each for each in fields}
    named = {column: by_name[spelling(column)] for column in columns if spelling(column) in by_name}
    # Exact names come last, since `a_1` and the checkbox `a___1` are spelt alike.
    exact = {each.name: each for each in fields}
    named |= {column: exact[column] for column in columns if column in exact}
    headed = _by_heading(columns, fields)
    has_headings = len(headed) > len(named) or (len(headed) == len(named) and bool(own_columns(table) - set(HEADINGS)))
    found = headed if has_headings else named
    # The first field names the record, so any export has it. Alone it shows nothing, since a key has it too.
    if table.passed_over or len(found) < 2 or fields[0] not in found.values():
        return table
    own = {spelling(heading if has_headings else name): name for name, heading in HEADINGS.items()}
    names = {column: found[column].name if column in found else own.get(spelling(column), column) for column in columns}
    if len({name.casefold() for name in names.values()}) < len(names):
        return table
    frame, found = table.frame.rename(columns=names), {each.name: each for each in found.values()}
    if has_headings or _holds_labels(frame, found):
        frame = _as_codes(frame, found)
    return replace(
        table,
        frame=frame,
        labels={name: _label(each) for name, each in found.items() if each.heading},
        value_labels={name: each.choices for name, each in found.items() if each.choices},
        declared_types={names[column]: kind for column, kind in table.declared_types.items() if column in names},
        _distinct={},
    )


def _label(each: Field) -> str:
    return each.heading.replace(f" (choice={each.ticked})", f": {each.ticked}") if each.ticked else each.heading


def _by_heading(columns: list[str], fields: list[Field]) -> dict[str, Field]:
    """Match a label export's headings. Fields that share a label go by their order, or else by the form beside them."""
    alike: dict[str, list[Field]] = {}
    for each in fields:
        alike.setdefault(_letters(each.heading), []).append(each)
    # A reader numbers the later columns of one name.
    plain = [re.sub(r" \([0-9]+\)$", "", column) for column in columns]
    keys = [_letters(own if _letters(own) in alike else first) for own, first in zip(columns, plain, strict=True)]
    counts, seen = Counter(keys), Counter[str]()
    found: dict[str, Field] = {}
    for column, key in zip(columns, keys, strict=True):
        options, form = alike.get(key, []), next(reversed(found.values())).form if found else None
        beside = [each for each in options if each.form == form and each not in found.values()]
        if len(options) == counts[key]:
            found[column] = options[seen[key]]
        elif len(beside) == 1 and key == _letters("Complete?"):
            found[column] = beside[0]
        seen[key] += 1
    return found


def _letters(heading: str) -> str:
    """An export drops a label's quotes and line breaks."""
    return re.sub(r"""[\s"'“”]""", "", heading.casefold())


def _holds_labels(frame: pd.DataFrame, fields: dict[str, Field]) -> bool:
    """Say whether the cells are labels, as the API can give them under the fields' own names."""
    balance = 0
    for name, each in fields.items():
        held = set(frame[name].dropna().unique().tolist()) if each.choices else set()
        codes, labels = set(each.choices), set(each.choices.values())
        balance += bool(held & (labels - codes)) - bool(held & (codes - labels))
    return balance > 0


def _as_codes(frame: pd.DataFrame, fields: dict[str, Field]) -> pd.DataFrame:
    changed = {}
    for name, each in fields.items():
        uses = Counter(map(_letters, each.choices.values()))
        codes = {_letters(label): code for code, label in each.choices.items() if uses[_letters(label)] == 1}
        if codes := codes | ({_letters(each.ticked): "1"} if each.ticked else {}):
            held = frame[name].dropna().unique().tolist()
            changed[name] = frame[name].map({cell: codes.get(_letters(cell), cell) for cell in held}).astype("str")
    if EVENT in frame:
        changed[EVENT] = frame[EVENT].map(_event_names(frame[EVENT].dropna().unique().tolist())).astype("str")
    if INSTRUMENT in frame:
        forms = {label: _form_of(rows, str(label), fields) for label, rows in frame.groupby(INSTRUMENT)}
        changed[INSTRUMENT] = frame[INSTRUMENT].map(forms).astype("str")
    return frame.assign(**changed)


def _event_names(labels: list[str]) -> dict[str, str]:
    """Make each event's unique name from its label, as REDCap does. Labels that would share one keep their length."""
    arms = {label: next(filter(None, arm.groups())) if (arm := ARM.search(label)) else "1" for label in labels}
    whole = {label: _unique_name(ARM.sub("", label)) for label in labels}
    short = {name: name[:_LONGEST_EVENT_NAME].rstrip("_") for name in whole.values()}
    uses = Counter(short.values())
    return {
        label: f"{short[name] if uses[short[name]] == 1 else name}_arm_{arms[label]}" for label, name in whole.items()
    }


def _form_of(rows: pd.DataFrame, label: str, fields: dict[str, Field]) -> str:
    """The dictionary lacks the forms' labels, so a form is known by the fields that its rows fill."""
    _, *others = fields.values()
    filled = Counter(each.form for each in others if not each.ticked and rows[each.name].notna().any())
    return filled.most_common(1)[0][0] if filled else _unique_name(label)


def _unique_name(label: str) -> str:
    return re.sub(r"[\s_]+", "_", re.sub(r"[^\w\s]", "", label.lower()).strip())
