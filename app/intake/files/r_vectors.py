"""R's vectors as columns of text, each by its class: factors, dates, times with a zone, and haven's labelled values."""

from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

from app.intake.files.encodings import choose_encoding, undecodable
from app.intake.files.notes import Note
from app.intake.files.sas_numbers import as_text
from app.intake.files.stored import DECLARED_MISSING, Stored
from app.intake.files.typed import arrow_text, text_column
from app.tables.table import ColumnType, UnreadableFile

_LATIN_1, _UTF_8, _ASCII = 1 << 2, 1 << 3, 1 << 6
_DAYS_FROM_1960 = 3_653
_NO_ZONE = Note(
    "These times state no time zone, so R would show them in the reader's own. They were read in UTC.",
    "If a day is out by one, save the column as a Date, or set its `tzone`.",
)


def pairs(node: Any) -> dict[str, Any]:
    """Return the members of a pair list, in which R keeps attributes and the objects of a .rda file."""
    found = {}
    while node is not None and node.info.type.name == "LIST":
        symbol = node.tag.referenced_object or node.tag
        found[symbol.value.value.decode(errors="replace")], node = node.value
    return found


def attributes(value: Any) -> dict[str, Any]:
    return pairs(value.attributes)


@dataclass(frozen=True)
class Vectors:
    file: str
    encoding: str | None
    """That of text which is not marked as UTF-8 or Latin-1."""
    guesses: list[str] = field(default_factory=list)

    def attribute(self, value: Any, name: str) -> list[str]:
        found = attributes(value).get(name)
        is_vector = found is not None and found.info.type.name in ("STR", "INT", "REAL", "LGL")
        return [cell or "" for cell in self._plain(found).to_pylist()] if is_vector else []

    def columns(self, name: str, value: Any) -> list[Stored]:
        """Read a column of a data frame, which is several if it is a matrix or a data frame itself."""
        if "data.frame" in self.attribute(value, "class"):
            inner = zip(self.attribute(value, "names"), value.value, strict=True)
            return [each for own, member in inner for each in self.columns(f"{name}.{own}", member)]
        whole, shape = self.column(name, value), [int(each) for each in self.attribute(value, "dim")]
        if len(shape) != 2 or shape[1] == 1:
            return [whole]
        rows = shape[0]
        return [Stored(f"{name}.{n + 1}", whole.cells[n * rows : (n + 1) * rows], whole.type) for n in range(shape[1])]

    def column(self, name: str, value: Any) -> Stored:
        cells, kind = self._typed(name, value, self.attribute(value, "class"))
        codes, note = attributes(value).get("labels"), None
        labels = (
            dict(zip(self.attribute(value, "labels"), self.attribute(codes, "names"), strict=False)) if codes else {}
        )
        if (is_declared := self._declared_missing(value, cells)).any():
            cells, note = cells.take(pa.array(np.arange(len(cells)), mask=is_declared)), Note(DECLARED_MISSING)
        elif kind == "datetime" and not self._zone(value):
            note = _NO_ZONE
        return Stored(name, cells, kind, " ".join(self.attribute(value, "label")), labels, note)

    def _typed(self, name: str, value: Any, classes: list[str]) -> tuple[pa.ChunkedArray, ColumnType | None]:
        storage = value.info.type.name
        if "factor" in classes:
            levels, codes = self._plain(attributes(value)["levels"]), _numbers(value)
            return levels.take(pa.array(np.nan_to_num(codes).astype(np.int64) - 1, mask=np.isnan(codes))), None
        if "POSIXlt" in classes:
            raise UnreadableFile(
                self.file, "the column is of class POSIXlt", "Convert it with as.POSIXct()", None, name
            )
        if storage == "VEC":
            cells: list[list[str | None]] = [
                self._plain(each).to_pylist() if each.info.type.name != "VEC" else [] for each in value.value
            ]
            return text_column(["; ".join(filter(None, each)) for each in cells]), "text"
        if storage not in ("INT", "REAL"):
            # People keep dates and numbers in R's text, as they do in a CSV file.
            return self._plain(value), None
        if "integer64" in classes:
            whole = value.value.view(np.int64)
            return arrow_text(pa.chunked_array([pa.array(whole, mask=whole == np.iinfo(np.int64).min)])), "number"
        numbers = _numbers(value)
        finite = np.where(np.isfinite(numbers), numbers, np.nan)  # min() of no dates is Inf, which R prints as NA
        if "Date" in classes:
            return as_text(self.file, name, finite + _DAYS_FROM_1960, "date"), "date"
        if "POSIXct" in classes:
            return self._moments(name, finite, self._zone(value)), "datetime"
        if {"hms", "ITime"} & set(classes):
            return as_text(self.file, name, finite, "time"), "time"
        return self._plain(value), "number"

    def _zone(self, value: Any) -> str:
        return next(iter(self.attribute(value, "tzone")), "")

    def _moments(self, name: str, seconds: np.ndarray, zone: str) -> pa.ChunkedArray:
        if zone in ("", "UTC", "GMT", "Etc/UTC"):  # R's way to keep a clock time with no zone
            return as_text(self.file, name, seconds + _DAYS_FROM_1960 * 86_400, "datetime")
        try:
            ZoneInfo(zone)
        except (LookupError, ValueError, OSError):
            problem, remedy = "the column's time zone is not known", "Set its `tzone` to one of OlsonNames()"
            raise UnreadableFile(self.file, problem, remedy, None, name) from None
        micro = pa.array(np.round(seconds * 1e6), from_pandas=True).cast(pa.int64())
        return arrow_text(pa.chunked_array([micro.cast(pa.timestamp("us", zone))]))

    def _declared_missing(self, value: Any, cells: pa.ChunkedArray) -> np.ndarray:
        codes = self.attribute(value, "na_values")
        found = np.isin(cells.to_numpy(), codes) if codes else np.zeros(len(cells), dtype=bool)
        if span := self.attribute(value, "na_range"):
            found |= (_numbers(value) >= float(span[0])) & (_numbers(value) <= float(span[1]))
        return found

    def _plain(self, value: Any) -> pa.ChunkedArray:
        match value.info.type.name:
            case "STR":
                return arrow_text(pa.chunked_array([self._strings(value.value)], pa.large_string()))
            case "LGL":
                return text_column(value.value.tolist())
            case "INT" | "REAL":
                return as_text(self.file, "", _numbers(value), "number")
            case "CPLX":
                return text_column(value.value.tolist())
        return text_column([])

    def _strings(self, cells: list[Any]) -> list[str | None]:
        unmarked = {each.value for each in cells if each.value and not each.info.gp & (_LATIN_1 | _UTF_8 | _ASCII)}
        native = choose_encoding(self.file, b"\n".join(unmarked), self.encoding)
        self.guesses.extend(filter(None, [native.guess]))
        names = {_LATIN_1: "cp1252", _UTF_8: "utf-8"}  # R too takes its Latin-1 for Windows-1252
        try:
            return [
                None
                if each.value is None
                else each.value.decode(names.get(each.info.gp & (_LATIN_1 | _UTF_8), native.name))
                for each in cells
            ]
        except UnicodeError:
            raise undecodable(self.file, native, row=None) from None


def _numbers(value: Any) -> np.ndarray:
    with np.errstate(invalid="ignore"):  # R's NA is a NaN that signals
        return np.asarray(np.ma.filled(np.ma.asarray(value.value).astype(np.float64), np.nan)) + 0.0
