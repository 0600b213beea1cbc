"""One made-up trial, written in many layouts and formats, gives one result."""

import gzip
import json
import random
import zlib
from datetime import date, timedelta
from functools import cache

import pandas as pd
import pyreadstat
import pytest
import rdata

from app.intake.arrangement import Upload, readable_tables
from app.intake.child import in_child
from tests.intake.test_files_formats import archive, parquet
from tests.intake.test_files_odm import group, odm, subject
from tests.intake.test_files_packages import written
from tests.intake.test_files_sheets import xls, xlsx
from tests.support.reviews import Reviewed, plan_with

PLAN = plan_with(
    subjects={"id": "id", "site": "site", "enrolled": "day"},
    baseline=[{"column": "weight", "type": "number"}],
    adverse_events={"term": "term", "start": "onset"},
)
CUTOFF = date(2024, 6, 30)
UNITS = {"weight": "kg", "day": "(date)", "onset": "(date)", "grade": "(1 to 5)"}
LABELS = {"id": "Subject number", "day": "Date of entry", "weight": "Body weight", "onset": "Date of onset"}


def trial():
    draw = random.Random(1)
    subjects = [
        {
            "id": f"{n:04}",
            "site": draw.choice(["North", "South"]),
            "day": date(2024, 1, 13) + timedelta(days=3 * n),
            "weight": None if n == 5 else draw.randrange(500, 999) / 10,
            "y": int(n % 6 == 1 or n % 4 == 0),
            "arm": "TC"[n % 2],
        }
        for n in range(1, 25)
    ]
    events = [
        {
            "id": each["id"],
            "term": draw.choice(["Rash", "Back pain"]),
            "onset": each["day"] + timedelta(days=9),
            "grade": 1,
        }
        for each in draw.choices(subjects, k=14)
    ]
    return {"dm": subjects, "ae": events}


def laid_out(rows, draw):
    """Return the rows as a sheet, with some of the things that people put around them."""
    names = list(rows[0])
    head, body = [names], [["" if row[name] is None else row[name] for name in names] for row in rows]
    head += draw.choice([[], [[UNITS.get(name, "") for name in names]], [[LABELS.get(name, "") for name in names]]])
    if draw.random() < 0.4:
        head[:1] = [[names[0], "Recorded", *[""] * (len(names) - 2)], ["", *names[1:]]]
    if draw.random() < 0.5:
        totals = [
            sum(cell or 0 for cell in cells) if name in ("y", "grade") else ""
            for name, *cells in zip(names, *body, strict=True)
        ]
        body += [*draw.choice([[], [[]]]), [draw.choice(["Total", "TOTALS:", "Sum"]), *totals[1:]]]
    if draw.random() < 0.4:
        head = [[*row, *(["Complete?"] * 2 if row is head[0] else ["", ""])] for row in head]
        body = [row and [*row, "", ""] for row in body]
    return [*draw.choice([[], [["A made-up trial"], []]]), *head, *body, *draw.choice([[], [["EOF"]]])]


def delimited(rows, draw, _):
    mark, days = draw.choice(",;\t|"), draw.choice(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d%b%Y"])

    def spelt(cell):
        text = cell.strftime(days) if isinstance(cell, date) else str(cell)
        return text.replace(".", ",") if mark == ";" and isinstance(cell, float) else text

    lines = [mark.join(map(spelt, row)) for row in laid_out(rows, draw)]
    lines = draw.choice([lines, lines, ["```csv", *lines, "```"]])
    return draw.choice(["\n", "\r\n"]).join(lines).encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"]))


def dataset_json(rows):
    about = {"records": len(rows), "columns": [{"name": name} for name in rows[0]]}
    return "\n".join(json.dumps(line, default=str) for line in [about, *([*row.values()] for row in rows)]).encode()


def as_odm(rows):
    filled = [{name: cell for name, cell in row.items() if cell is not None} for row in rows]
    return odm(
        "".join(subject(row["id"], group("G", row, f'ItemGroupRepeatKey="{n}"')) for n, row in enumerate(filled))
    )


def as_rds(rows, _, folder):
    frame = pd.DataFrame(
        [{name: str(cell) if isinstance(cell, date) else cell for name, cell in row.items()} for row in rows]
    )
    return written(
        folder,
        lambda frame, path: rdata.write_rds(path, frame),
        frame.astype(dict.fromkeys(frame.select_dtypes("str"), object)),
    )


def by_readstat(write):
    return lambda rows, _, folder: written(folder, write, pd.DataFrame(rows))


WRITERS = [
    *[delimited] * 4,
    lambda rows, draw, _: xlsx(laid_out(rows, draw)),
    lambda rows, draw, _: xls(laid_out(rows, draw)),
    lambda rows, *_: parquet({name: [row[name] for row in rows] for name in rows[0]}),
    lambda rows, *_: dataset_json(rows),
    lambda rows, *_: zlib.compress(dataset_json(rows)),
    lambda rows, *_: as_odm(rows),
    as_rds,
    *map(by_readstat, (pyreadstat.write_dta, pyreadstat.write_sav, pyreadstat.write_por, pyreadstat.write_xport)),
]


def sent(seed, folder):
    """Write the trial as one seed draws it. Consecutive seeds take the formats in turn, so that each is used."""
    draw, files = random.Random(seed), {}
    for (name, rows), write in zip(trial().items(), (WRITERS[seed % len(WRITERS)], draw.choice(WRITERS)), strict=True):
        first, *others = rows[0]
        order = [first, *draw.sample(others, len(others))]
        content = write([{each: row[each] for each in order} for row in draw.sample(rows, len(rows))], draw, folder)
        files[f"{name}.csv"] = gzip.compress(content) if draw.random() < 0.2 else content
    return [Upload(*each) for each in ({"cut.zip": archive(files)} if draw.random() < 0.2 else files).items()]


def numbers(*uploads):
    """Return a review's results, without what tells of the files themselves."""
    results = Reviewed(PLAN, *uploads, cutoff=CUTOFF).results
    return results.model_dump(mode="json", exclude={"provenance", "findings", "key_sha256"})


@cache
def clean():
    return numbers(
        *(Upload(f"{name}.csv", pd.DataFrame(rows).to_csv(index=False).encode()) for name, rows in trial().items())
    )


@pytest.mark.parametrize("seed", range(len(WRITERS) + 6))
def test_any_layout_in_any_format_gives_the_same_review(seed, tmp_path):
    assert numbers(*sent(seed, tmp_path)) == clean()
    assert clean()["open"]["enrolled"] == 24


def test_every_format_is_read_under_the_childs_caps(tmp_path):
    rows = trial()["dm"]
    uploads = [Upload(f"{n}.x", write(rows, random.Random(n), tmp_path)) for n, write in enumerate(WRITERS)]
    tables, faults = in_child(readable_tables, uploads, None)
    assert ([len(table.frame) for table in tables], faults) == ([24] * len(WRITERS), [])
