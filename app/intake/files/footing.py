"""Rows among or below the data that are not data: totals, means, end markers and footnotes."""

import re

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from app.intake.files.notes import Note
from app.tables.table import UnreadableFile
from app.tables.values.column import as_arrow, bounds_of

LAST_ROWS = 12
_MOST_SUSPECTS = 2_000
_SAMPLE_ROWS = 200
_MOST_COLUMNS = 100
_TOTAL = r"(?:grand |sub-? ?|overall )?(?:totals?|totale|totaal|sum|summe|gesamt|somme|suma)"
_MEAN = r"(?:overall |grand )?(?:means?|averages?|avg|median|mittelwert|moyenne|gemiddelde|promedio)"
_OTHER = (
    r"n|count|all|overall|min(?:imum)?|max(?:imum)?|range|s\.?d|se|sem|iqr|std|st(?:d|andard)?\.? ?dev(?:iation)?|%"
)
_AFTER = r"\.?(?: (?:of )?(?:subjects|patients|participants|records|rows|events|n))?"
_AFTER += r"(?: ?[:=] ?[\d.,]*| ?\((?:n ?= ?\d+|sd|n|%|iqr|range)\)| ?± ?sd)?"
# These words are never a subject's identifier. The others may be someone's initials, or a site.
_CLEAR = re.compile(rf"(?:{_TOTAL}|{_MEAN}){_AFTER}", re.IGNORECASE)
_SUMMARY = re.compile(rf"(?:{_TOTAL}|{_MEAN}|{_OTHER}){_AFTER}|.+ total", re.IGNORECASE)
_FIGURE = re.compile(
    r"(?:n ?= ?)?[-+−(]?[.,]?\d[^a-z]*(?:e[-+]\d+|t\d\d:[\d:.]+| ?(?:subjects|patients|events|rows|yes|y))?"
    r"|#.*|-+|nan?",
    re.I,
)
_END = re.compile(
    r"[-*=#<\[( ]*(?:eof|end|end[ _]of[ _](?:the )?(?:file|data|report|export|listing|table)"
    r"|(?P<count>\d+) (?:rows?|row\(s\)|records?)(?: (?:selected|affected|exported|returned))?"
    r"|(?P<none>no) (?:rows|records|data)(?: (?:found|selected|returned|available|to display))?)"
    r"[-*=#>\]). ]*|[-*=_]{3,}|\\\.",
    re.IGNORECASE,
)


def may_end_a_table(first_cell: str) -> bool:
    return bool(_END.fullmatch(first_cell) or _SUMMARY.fullmatch(first_cell))


def without_footing(file: str, frame: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """Set aside the rows that are not data, and refuse a row that may be either."""
    if frame.empty:
        return frame, []
    frame, notes = _without_end_marker(file, frame)
    if len(frame.columns) > 1:
        frame, footnotes = _without_footnotes(file, frame)
        notes += footnotes
    if summaries := _summaries(file, frame):
        remedy = "If it is a subject's row, give it an identifier like the others."
        notes.append(Note("Set aside as totals or other summary figures, not data.", remedy, tuple(summaries)))
        frame = frame.drop(index=summaries)
    return frame, notes


def _without_end_marker(file: str, frame: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    rows: list[int] = []
    stated = None
    while len(frame) and (end := _END.fullmatch(str(frame.iat[-1, 0]))) and frame.iloc[-1].count() == 1:
        rows.insert(0, int(frame.index[-1]))
        frame, stated = frame.iloc[:-1], "0" if end["none"] else end["count"] or stated
    if stated and int(stated) != len(frame):
        problem = f"this line counts {int(stated):,} rows, but the table has {len(frame):,}"
        raise UnreadableFile(
            file, problem, "Export it again or, if rows were changed on purpose, remove the line", rows[0]
        )
    return frame, [Note("Set aside as the mark of the file's end, not data.", rows=tuple(rows))] if rows else []


def _without_footnotes(file: str, frame: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """Drop the footnotes below a table, and refuse one that no empty row sets apart.

    A sentence alone in its row, below identifiers that have no spaces, would count as one more subject.
    """
    if len(frame) < 2 or " " not in str(frame.iat[-1, 0]) or frame.iloc[-1].count() > 1:
        return frame, []
    is_text = frame.iloc[:, 0].str.contains(r"\s") & frame.iloc[:, 1:].isna().all(axis="columns")
    rows = len(frame) - int(np.argmin(is_text.to_numpy()[::-1]))
    while rows < len(frame) and _SUMMARY.fullmatch(str(frame.iat[rows, 0])):
        rows += 1
    above = frame.iloc[:rows, 0]
    if rows == len(frame) or not all(map(_SUMMARY.fullmatch, above[above.str.contains(r"\s")].head(LAST_ROWS))):
        return frame, []
    if frame.index[rows] == frame.index[rows - 1] + 1:
        remedy = "Remove it, or put an empty row above it"
        raise UnreadableFile(file, "this row looks like a footnote, not like data", remedy, int(frame.index[rows]))
    return frame.iloc[:rows], [Note("Set aside as a footnote, not data.", rows=tuple(frame.index[rows:].tolist()))]


def _summaries(file: str, frame: pd.DataFrame) -> list[int]:
    """Find the rows of totals, subtotals and means, by their labels or else by their arithmetic."""
    if len(frame) < 2:
        return []
    if place := _place_of_labels(frame):
        frame = frame.iloc[:, [place, *(n for n in range(len(frame.columns)) if n != place)]]
    first = frame.iloc[:, 0]
    suspects = [(at, cell) for at, cell in _suspects(first) if cell is None or _SUMMARY.fullmatch(cell)]
    if not suspects:
        return []
    places = [at for at, _ in suspects]
    others = first.drop(index=first.index[places])
    is_numbered = len(others) > 0 and bool(others.head(_SAMPLE_ROWS).str.contains(r"\d").all())
    names_subjects = is_numbered and others.is_unique
    found: list[int] = []
    for (at, lead), cells in zip(suspects, frame.iloc[places].to_numpy().tolist(), strict=True):
        row, filled = int(frame.index[at]), {n: cell for n, cell in enumerate(cells) if isinstance(cell, str)}
        place, label = next(iter(filled.items()))
        is_last = len(frame) - at == sum(each >= at for each in places)
        are_figures = all(_FIGURE.fullmatch(cell) or _SUMMARY.fullmatch(cell) for cell in filled.values())
        if not _SUMMARY.fullmatch(label):
            # Some sheets give the identifier only in the first of a subject's rows.
            may_be = is_last and are_figures and not first.iloc[: len(frame) - len(places)].hasnans
            is_summary = may_be and all(_adds_up(frame, places, *each) for each in filled.items())
        elif not names_subjects and (frame.iloc[:, place] == label).sum() > 1 and not label.lower().startswith("sub"):
            is_summary = False  # a category, such as a score's total at each visit
        elif is_numbered or (lead is None and is_last):
            is_summary = are_figures and (is_last or "total" in label.lower() or bool(_CLEAR.fullmatch(label)))
        elif not _CLEAR.fullmatch(label):
            is_summary = is_last and are_figures and bool(found)
        else:
            is_summary = is_last and are_figures and any(_adds_up(frame, places, *each) for each in filled.items())
        if is_summary:
            found.append(row)
        elif is_last and _CLEAR.fullmatch(label) and (names_subjects or are_figures) and _is_alone(frame, place, label):
            problem = "this looks like a row of totals or means, but it could also be data"
            raise UnreadableFile(file, problem, "Remove it or, if it is data, give it another label", row)
    return found


def _place_of_labels(frame: pd.DataFrame) -> int:
    """Find the column of identifiers in which a total is labelled. It is nearly always the first."""
    last = frame.iloc[-LAST_ROWS:, :_MOST_COLUMNS].to_numpy().tolist()
    for place, cells in enumerate(zip(*last, strict=True)):
        labels = [at for at, cell in enumerate(cells, start=len(frame) - len(last)) if _CLEAR.fullmatch(str(cell))]
        if not labels:
            continue
        others, lead = frame.iloc[: labels[0], place], frame.iat[labels[0], 0]
        are_identifiers = len(others) > 1 and others.is_unique and others.str.contains(r"\d").all()
        # A filled first cell may be the real identifier, unless it is a total itself, or R's label of the row.
        is_free = pd.isna(lead) or frame.columns[0] == "column 1"
        below = list(range(labels[0], len(frame)))
        if are_identifiers and (is_free or (_is_alone(frame, 0, str(lead)) and _adds_up(frame, below, 0, str(lead)))):
            return place
    return 0


def _is_alone(frame: pd.DataFrame, place: int, label: str) -> bool:
    return int((frame.iloc[:, place] == label).sum()) == 1


def _suspects(first: pd.Series) -> list[tuple[int, str | None]]:
    """List the last rows and, below identifiers that end in a digit, the few others that do not."""
    places, start = [], 0
    for cells in filter(len, as_arrow(first).chunks):
        bounds, content = bounds_of(cells), cells.buffers()[2]
        if content and content.size:
            ends = np.frombuffer(content, np.uint8).take(bounds[1:] - 1, mode="clip")
            places.append(start + np.flatnonzero((ends > ord("9")) | (ends < ord("0")) | (bounds[1:] == bounds[:-1])))
        start += len(cells)
    odd = np.concatenate(places) if 0 < sum(map(len, places)) <= _MOST_SUSPECTS else np.arange(0)
    chosen = np.union1d(odd, np.arange(max(0, len(first) - LAST_ROWS), len(first)))
    return list(zip(chosen.tolist(), pc.take(as_arrow(first), chosen).to_pylist(), strict=True))


def _adds_up(frame: pd.DataFrame, suspects: list[int], column: int, cell: str) -> bool:
    """Say whether a cell is the sum, the mean or the count of the column above it, to the decimals that it shows."""
    cells = frame.iloc[:, column].drop(index=frame.index[suspects]).dropna()
    figure = re.fullmatch(r"-?\d+(?:[.,](\d+))?", cell)
    if not figure or len(cells) < 2:
        return False
    numbers = pd.to_numeric(cells.str.replace(",", "."), errors="coerce")
    slack = max(0.5 * 10.0 ** -len(figure[1]), 1e-9) if figure[1] else 0.0
    figures = [len(cells), *([numbers.sum(), numbers.mean()] if numbers.notna().any() else [])]
    return any(abs(float(cell.replace(",", ".")) - each) <= slack + 1e-9 * abs(each) for each in figures)
