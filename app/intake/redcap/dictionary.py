"""A REDCap data dictionary, as the list of the columns that an export can have."""

import html
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from app.intake.redcap.export import STATUS_HEADING
from app.tables.sheet import column_in
from app.tables.table import Table

# Each as the downloaded file has it, and as the API does.
_COLUMNS = (
    ("Variable / Field Name", "field_name"),
    ("Form Name", "form_name"),
    ("Field Type", "field_type"),
    ("Field Label", "field_label"),
    ("Choices, Calculations, OR Slider Labels", "select_choices_or_calculations"),
)
CHECKED = {"1": "Checked", "0": "Unchecked"}
_FIXED = {"yesno": {"1": "Yes", "0": "No"}, "truefalse": {"1": "True", "0": "False"}}
_STATUS = {"0": "Incomplete", "1": "Unverified", "2": "Complete"}


@dataclass(frozen=True)
class Field:
    """One column of an export. A checkbox field has one for each of its choices."""

    name: str
    form: str
    heading: str
    """What a label export calls it."""
    choices: Mapping[str, str] = field(default_factory=dict)
    ticked: str | None = None
    """For a checkbox, the label of its choice."""


def is_dictionary(table: Table) -> bool:
    return not table.passed_over and all(any(column_in(table, name) for name in names) for names in _COLUMNS)


def fields_of(dictionary: Table) -> list[Field]:
    """List the columns in the order in which REDCap exports them, with each form's status after its fields."""
    columns = [next(filter(None, (column_in(dictionary, name) for name in names))) for names in _COLUMNS]
    forms: dict[str, list[Field]] = {}
    for name, form, kind, label, choices in dictionary.frame[columns].fillna("").itertuples(index=False, name=None):
        if name and kind != "descriptive":
            forms.setdefault(form, []).extend(_columns_of(name, form, kind, _plain(label), choices))
    statuses = {form: Field(f"{form}_complete", form, STATUS_HEADING, _STATUS) for form in forms}
    return [each for form, fields in forms.items() for each in (*fields, statuses[form])]


def _columns_of(name: str, form: str, kind: str, label: str, written: str) -> Iterator[Field]:
    pairs = (choice.partition(",") for choice in re.split(r"\||\\n|\n", written))
    choices = {code.strip(): _plain(words) for code, comma, words in pairs if comma and code.strip() and _plain(words)}
    if kind != "checkbox":
        yield Field(name, form, label, choices if kind in ("radio", "dropdown") else _FIXED.get(kind, {}))
        return
    for code, words in choices.items():
        suffix = re.sub(r"[^a-z0-9]", "_", code.lower())
        yield Field(f"{name}___{suffix}", form, f"{label} (choice={words})", CHECKED, words)


def _plain(label: str) -> str:
    """A label may be written in HTML, which an export leaves out."""
    return " ".join(html.unescape(re.sub(r"</?[A-Za-z][^<>]*>", " ", label)).split())
