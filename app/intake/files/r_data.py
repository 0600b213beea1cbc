"""R's .rds and .rda files: a table for each data frame. They are only parsed, so no R code in them can run."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from app.intake.files.allowance import Allowance
from app.intake.files.r_vectors import Vectors, attributes, pairs
from app.intake.files.stored import stored_table
from app.tables.table import Table, UnreadableFile, name_from

_AS_FRAME = "Save a plain data frame with saveRDS(), or write it as CSV"
_DAMAGE = (AssertionError, AttributeError, LookupError, NotImplementedError, OverflowError, RecursionError, TypeError)


def is_r_data(content: bytes) -> bool:
    return (
        re.match(rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n", content[:16])
        is not None
    )


def read_r_data(file: str, content: bytes, allowance: Allowance, *, encoding: str | None) -> list[Table]:
    try:
        parsed = _parsed(file, content, allowance)
        native = parsed.extra.encoding
        vectors = Vectors(file, encoding or (None if native in (None, "ANSI_X3.4-1968", "US-ASCII") else native))
        saved = pairs(parsed.object) if content.startswith(b"RD") else {name_from(file): parsed.object}
        found = [each for name, value in saved.items() for each in _objects(vectors, name, value)]
        frames = [(name, value) for name, value in found if _is_frame(vectors, value)]
        if not frames:
            raise UnreadableFile(file, "this R file holds no data frame", _AS_FRAME)
        if len(found) == 1:
            return [replace(_table(vectors, name_from(file), frames[0][1], allowance), sheet=frames[0][0].lower())]
        return [_one_of_several(vectors, name, value, allowance) for name, value in found]
    except (*_DAMAGE, ValueError):
        problem = "this R file is truncated or damaged, or holds an object that only R can read"
        raise UnreadableFile(file, problem, _AS_FRAME) from None


def _parsed(file: str, content: bytes, allowance: Allowance) -> Any:
    from rdata import parser  # it brings xarray, which no other format should wait for

    def sequence(state: Any) -> tuple[Any, Any]:
        # R stores 1:n as three numbers. rdata's own expansion has no limit, and cuts a falling one short.
        count, start, step = state.value
        allowance.take_bytes(file, 8 * int(count))
        return replace(state.info, attributes=False), start + step * np.arange(int(count))

    def unconverted(state: Any) -> tuple[Any, Any]:
        # R puts off as.character() on numbers. rdata would spell a missing one out.
        return replace(state.value[0].info, attributes=False), state.value[0].value

    own = {b"compact_intseq": sequence, b"compact_realseq": sequence, b"deferred_string": unconverted}
    with warnings.catch_warnings(action="ignore"):
        return parser.parse_data(content, altrep_constructor_dict={**parser.DEFAULT_ALTREP_MAP, **own})


def _is_frame(vectors: Vectors, value: Any) -> bool:
    return "data.frame" in vectors.attribute(value, "class")


def _objects(vectors: Vectors, name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Yield an object or, of a plain list that has data frames, its members."""
    members = value.value if value.info.type.name == "VEC" and not _is_frame(vectors, value) else []
    if not any(_is_frame(vectors, each) for each in members):
        yield name, value
        return
    names = vectors.attribute(value, "names") or [""] * len(members)
    yield from ((own or f"{name} {n}", each) for n, (own, each) in enumerate(zip(names, members, strict=True), start=1))


def _one_of_several(vectors: Vectors, name: str, value: Any, allowance: Allowance) -> Table:
    file = f"{vectors.file}, object {''.join(filter(str.isprintable, name))[:100]}"
    if _is_frame(vectors, value):
        return _table(replace(vectors, file=file), name.lower(), value, allowance)
    # A vector's cells are kept, to be searched for arms.
    frame = pd.DataFrame()
    if value.info.type.name in ("STR", "INT", "REAL", "LGL"):
        frame = stored_table(file, name, [vectors.column(name, value)]).frame
    return Table(name.lower(), file, frame, passed_over=UnreadableFile(file, "this is not a data frame", _AS_FRAME))


def _table(vectors: Vectors, name: str, frame: Any, allowance: Allowance) -> Table:
    named = list(zip(vectors.attribute(frame, "names"), frame.value, strict=True))
    row_names = attributes(frame).get("row.names")
    if row_names is not None and row_names.info.type.name == "STR" and row_names.value:
        named.insert(0, ("", row_names))
    if not named:
        raise UnreadableFile(vectors.file, "the data frame has no columns", _AS_FRAME)
    allowance.take_table(vectors.file, len(named[0][1].value), len(named))
    columns = [each for column, value in named for each in vectors.columns(column, value)]
    if len({len(each.cells) for each in columns}) > 1:
        raise ValueError("columns of different lengths")
    return stored_table(vectors.file, name, columns, guessed_encoding=next(iter(vectors.guesses), None))
