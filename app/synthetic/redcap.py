"""An example's tables written as REDCap exports a longitudinal project, with its data dictionary."""

import pandas as pd

from app.intake.redcap.export import EVENT, INSTANCE, INSTRUMENT, SITE
from app.language.section import Section

_HEADINGS = [
    "Variable / Field Name",
    "Form Name",
    "Field Type",
    "Field Label",
    "Choices, Calculations, OR Slider Labels",
]
_FLAGS = {"Y": "1", "N": "0"}


class FormField(Section):
    label: str
    type: str = "text"
    choices: dict[str, str] = {}
    """By code. The synthetic value of a checkbox is the label of the one choice that is ticked."""


class Form(Section):
    events: tuple[str, ...]
    repeats: bool = False
    """Whether this is the form of the adverse events."""
    fields: dict[str, FormField]


def as_export(forms: dict[str, Form], subject: str, subjects: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """Return the raw export. A field at several events comes from the columns that are named `field@event`."""
    order = list(dict.fromkeys(event for form in forms.values() for event in form.events))
    parts = []
    for event in order:
        here = {name: form for name, form in forms.items() if event in form.events}
        filled = [_cells(name, form, subjects, event) for name, form in here.items() if not form.repeats]
        single = pd.concat([subjects[[subject]], *filled], axis="columns")
        parts.append(single[single.drop(columns=subject).notna().any(axis="columns")].assign(**{EVENT: event}))
        for name, form in ((name, form) for name, form in here.items() if form.repeats):
            rows = events.reset_index(drop=True)
            instance = (rows.groupby(subject).cumcount() + 1).astype(str)
            repeat = pd.DataFrame({subject: rows[subject], EVENT: event, INSTRUMENT: name, INSTANCE: instance})
            parts.append(pd.concat([repeat, _cells(name, form, rows, event)], axis="columns"))
    export = pd.concat(parts, ignore_index=True).sort_values(subject, kind="stable")
    export[EVENT] += "_arm_1"
    export[SITE] = export[subject].map(subjects.set_index(subject)[SITE])
    columns = [column for name, form in forms.items() for column in _cells(name, form, pd.DataFrame(), "")]
    return export.reindex(columns=[subject, EVENT, INSTRUMENT, INSTANCE, SITE, *columns])


def as_dictionary(forms: dict[str, Form], subject: str) -> pd.DataFrame:
    rows = [
        [field, name, each.type, each.label, " | ".join(f"{code}, {label}" for code, label in each.choices.items())]
        for name, form in forms.items()
        for field, each in form.fields.items()
    ]
    return pd.DataFrame([[subject, next(iter(forms)), "text", "Record ID", ""], *rows], columns=_HEADINGS)


def _cells(name: str, form: Form, table: pd.DataFrame, event: str) -> pd.DataFrame:
    cells = pd.DataFrame(index=table.index)
    for field, each in form.fields.items():
        values = table.get(f"{field}@{event}", table.get(field, pd.Series("", index=table.index)))
        if each.type == "checkbox":
            for code, label in each.choices.items():
                cells[f"{field}___{code}"] = (values == label).map({True: "1", False: "0"})
        else:
            codes = _FLAGS if each.type == "yesno" else {label: code for code, label in each.choices.items()}
            cells[field] = values.replace(codes).where(values != "")
    cells[f"{name}_complete"] = pd.Series("2", index=table.index).where(cells.notna().any(axis="columns"))
    return cells
