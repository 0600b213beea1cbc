"""A run's data as CSV files in a ZIP, for the statistician's own programs. It holds the key."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator, Mapping

import pandas as pd

from app import bidi
from app.intake.arrangement import Upload, read_uploads
from app.intake.key import Key
from app.plans.plan import Plan
from app.spreadsheets import inert
from app.tables.trial_data import TrialData

_NOTICE = """CLOSED. For the trial's statisticians alone: these files hold the key, unencrypted.
{about}

subjects.csv   a row for each subject enrolled by the cut-off: arms, populations, baseline and each endpoint
               An endpoint's `value` is 1, 0 or a measurement, and blank if unknown. Leave out rows that are `pending`.
other files    the other tables as Interlock analyses them, after the cut-off has been applied
as-sent/       every table of the snapshot with all its columns and rows, before any check or cut-off

Text that a spreadsheet would run as a formula has an apostrophe put before it.
"""


def source_tables(uploads: list[Upload], plan: Plan) -> dict[str, bytes]:
    """Write each table of a snapshot as CSV, by its path in the ZIP. It is a job for a child process."""
    tables = [table for table in read_uploads(plan, uploads) if not table.passed_over]
    return {f"as-sent/{place}-{_safe(table.name)}.csv": _csv(table.frame) for place, table in enumerate(tables, 1)}


def analysis_data(
    plan: Plan, data: TrialData, key: Key, *, letters: Mapping[str, str], sources: Mapping[str, bytes], about: str
) -> bytes:
    """Pack the analysis data. `letters` has each arm's letter if the review is masked, and `about` names the run."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        packed.writestr("README.txt", _NOTICE.format(about=about))
        for name, frame in _tables(plan, data, key.spelt_as(data.subjects.index), letters):
            packed.writestr(f"{_safe(name)}.csv", _csv(frame))
        for path, table in sources.items():
            packed.writestr(path, table)
    return content.getvalue()


def _tables(plan: Plan, data: TrialData, key: Key, letters: Mapping[str, str]) -> Iterator[tuple[str, pd.DataFrame]]:
    index, conduct = data.subjects.index, data.conduct
    arms = key.of(index).add_suffix("_arm") if plan.arms else None
    parts = {
        "population.": data.populations,
        "baseline.": pd.DataFrame(
            {row.column: values for row, values in zip(plan.baseline, data.baseline, strict=True)}, index=index
        ),
        "first_dose.": None if conduct.first_dose is None else conduct.first_dose.to_frame("date"),
        "deaths.": conduct.deaths,
        "exposure.": conduct.exposure,
        "dose.": pd.DataFrame(conduct.doses, index=index),
        "stopping.": conduct.stopping,
    }
    frames = [arms, _lettered(arms, letters), data.subjects]
    frames += [frame.add_prefix(prefix) for prefix, frame in parts.items() if frame is not None]
    for name, outcome in data.outcomes.items():
        if outcome.index.equals(index):
            frames += [outcome.add_prefix(f"{name}."), data.adjustments[name].add_prefix(f"{name}.adjusted_for.")]
        else:
            yield f"endpoint-{name}", outcome.reset_index()
    subjects = pd.concat([frame for frame in frames if frame is not None], axis=1)
    yield "subjects", subjects.rename_axis("subject").reset_index()
    long = {
        "adverse_events": data.adverse_events.rows if data.adverse_events else None,
        "deviations": conduct.deviations,
        "laboratory": conduct.laboratory,
        "key": None if plan.arms else key.table,
        **data.own_tables,
    }
    yield from ((name, frame) for name, frame in long.items() if frame is not None)


def _lettered(arms: pd.DataFrame | None, letters: Mapping[str, str]) -> pd.DataFrame | None:
    return arms.map(letters.get).add_suffix("_letter") if arms is not None and letters else None


def _safe(name: str) -> str:
    return re.sub(r"[^\w-]+", "_", name)


def _as_text(cell: object) -> object:
    return inert(bidi.without_controls(cell)) if isinstance(cell, str) else cell


def _csv(frame: pd.DataFrame) -> bytes:
    """Write a table as `spreadsheets.csv_file` would, but judge each distinct text once, as there can be millions."""
    columns = {}
    for place in range(frame.shape[1]):
        cells = frame.iloc[:, place]
        if cells.dtype.kind == "O":
            changed = {cell: text for cell in cells.dropna().unique() if (text := _as_text(cell)) != cell}
            cells = cells.astype(object).replace(changed) if changed else cells
        columns[place] = cells.array
    header = [str(_as_text(str(name))) for name in frame.columns]
    text = pd.DataFrame(columns).to_csv(index=False, header=header, quoting=csv.QUOTE_ALL, lineterminator="\r\n")
    return text.encode("utf-8-sig", errors="replace")
