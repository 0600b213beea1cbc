"""The files of Stata, SPSS and R, and compressed files."""

import bz2
import gzip
import io
import lzma
import shutil
import subprocess
import zlib
from datetime import date, datetime, time

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from app.intake.arrangement import Upload
from app.intake.files import UnreadableFile, read_tables
from tests.intake.test_files_formats import CSV, FORMATS, archive, cells, refusal
from tests.support.reviews import plan_with, read

FRAME = pd.DataFrame(
    {
        "ID": ["001017", "1017"],
        "WEIGHT": [60.5, None],
        "DAY": [date(2024, 3, 4), date(1959, 12, 31)],
        "MOMENT": [datetime.fromisoformat("2024-03-04T23:30:05"), None],
        "CLOCK": [time(9, 5), None],
    }
)
CELLS = [["001017", "60.5", "2024-03-04", "2024-03-04T23:30:05", "09:05:00"], ["1017", None, "1959-12-31", None, None]]
WRITERS = {
    "dta 8": (pyreadstat.write_dta, {"version": 8}),
    "dta 13": (pyreadstat.write_dta, {"version": 13}),
    "dta 15": (pyreadstat.write_dta, {}),
    "sav": (pyreadstat.write_sav, {"row_compress": True}),
    "zsav": (pyreadstat.write_sav, {"compress": True}),
    "por": (pyreadstat.write_por, {}),
}
R_SCRIPT = r"""
dm <- data.frame(
  id = c("001017", "1017", NA), n = 3:1, weight = c(60.5, NA, 1e5), sex = factor(c("M", NA, "F"), c("M", "F")),
  day = as.Date(c("2024-03-04", NA, "1959-12-31")), dead = c(TRUE, NA, FALSE), site = c("Z\u00fcrich", "NA", ""),
  seen = as.POSIXct(c("2024-03-04 23:30:00", "2024-07-01 00:10:00", NA), tz = "America/New_York"),
  utc = as.POSIXct(c("2024-03-04 23:30:00", NA, NA), tz = "UTC"), code = as.character(c(1, NA, 2.5)))
dm$latin <- iconv(dm$site, "UTF-8", "latin1")
attr(dm$weight, "label") <- "Body weight"
saveRDS(dm, "gzip.rds"); saveRDS(dm, "xz.rds", compress = "xz"); saveRDS(dm, "plain.rds", compress = FALSE)
saveRDS(dm, "old.rds", version = 2); saveRDS(dm, "ascii.rds", ascii = TRUE)
save(dm, file = "one.rda", compress = "bzip2")
ae <- data.frame(id = character(), term = factor()); arms <- c("T", "C"); f <- function(x) stop("run")
save(dm, ae, arms, f, file = "several.rda"); saveRDS(list(DM = dm, AE = ae), "list.rds"); saveRDS(1:3, "vector.rds")
odd <- data.frame(x = 1:2, row.names = c("P1", "P2"))
odd$y <- structure(c(1, 99), labels = c(Yes = 1, Refused = 99), na_values = 99, class = "haven_labelled_spss")
odd$m <- matrix(1:4, 2); odd$when <- .POSIXct(c(0, 60))
saveRDS(odd, "odd.rds")
"""
R_CELLS = {
    "id": ["001017", "1017", None],
    "n": ["3", "2", "1"],
    "weight": ["60.5", None, "100000"],
    "sex": ["M", None, "F"],
    "day": ["2024-03-04", None, "1959-12-31"],
    "dead": ["true", None, "false"],
    "site": ["Zürich", "NA", None],
    "seen": ["2024-03-04T23:30:00-05:00", "2024-07-01T00:10:00-04:00", None],
    "utc": ["2024-03-04T23:30:00", None, None],
    "code": ["1", None, "2.5"],
    "latin": ["Zürich", "NA", None],
}


def written(folder, write, frame, **options):
    write(frame, folder / "file", **options)
    return (folder / "file").read_bytes()


def columns(table):
    return dict(zip(table.frame, map(list, zip(*cells(table), strict=True)), strict=True))


def survives_damage(content, tries=30):
    random = np.random.default_rng(1)
    for place in random.integers(8, len(content), tries):
        try:
            read_tables("data", content[:place] + random.bytes(2) + content[place + 2 :])
        except UnreadableFile as error:
            assert error.remedy


@pytest.fixture(scope="module")
def from_r(tmp_path_factory):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    folder = tmp_path_factory.mktemp("r")
    subprocess.run(["Rscript", "--vanilla", "-"], input=R_SCRIPT.encode(), cwd=folder, check=True)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("kind", WRITERS)
def test_stata_and_spss_give_their_values_and_are_refused_if_cut(kind, tmp_path):
    write, options = WRITERS[kind]
    content = written(tmp_path, write, FRAME, column_labels={"WEIGHT": "Body weight"}, **options)
    [table] = read_tables("DM.x", content)
    assert (table.name, cells(table), table.labels) == ("dm", CELLS, {"WEIGHT": "Body weight"})
    assert list(table.declared_types.values()) == ["text", "number", "date", "datetime", "time"]
    assert "truncated" in refusal(content.rstrip(b"Z\r\n")[:-20])


def test_spss_user_missing_codes_are_missing_and_codes_keep_their_labels(tmp_path):
    frame = pd.DataFrame({"id": list("abcd"), "x": [1, 99, -95, 2.5], "s": ["a", "-", "Łódź", ""]})
    missing = {"x": [99, {"lo": float("-inf"), "hi": -90}], "s": ["-"]}
    content = written(
        tmp_path, pyreadstat.write_sav, frame, missing_ranges=missing, variable_value_labels={"x": {1: "One"}}
    )
    [table] = read_tables("data", content)
    assert columns(table) == {"id": list("abcd"), "x": ["1", None, None, "2.5"], "s": ["a", None, "Łódź", None]}
    assert (table.value_labels, [note.column for note in table.notes]) == ({"x": {"1": "One"}}, ["x", "s"])


def test_a_plan_may_name_a_files_labels(tmp_path):
    labels = {"arm": {1: "T", 2: "C"}, "y": {1: "Yes", 2: "No"}}
    frame = pd.DataFrame({"id": [1, 2], "arm": [2, 1], "y": [2, 1]})
    intake = read(
        plan_with(), Upload("s.sav", written(tmp_path, pyreadstat.write_sav, frame, variable_value_labels=labels))
    )
    assert intake.key.table["assigned"].tolist() == ["Control", "Treatment"]
    assert intake.data.outcomes["primary"]["value"].tolist() == [0, 1]


def test_statas_extended_missing_values_floats_months_and_old_encodings(tmp_path):
    frame = pd.DataFrame({"x": [1.0, "a", "z"]})
    content = written(tmp_path, pyreadstat.write_dta, frame, missing_user_values={"x": ["a", "z"]})
    assert cells(read_tables("data", content)[0]) == [["1"]]
    frame = pd.DataFrame({"f": np.float32([70.3]), "s": ["Zürich"], "m": pd.to_datetime(["2024-03-01"])})
    for version in (114, 117, 118):
        frame.to_stata(out := io.BytesIO(), write_index=False, version=version, convert_dates={"m": "tm"})
        assert cells(read_tables("data", out.getvalue())[0]) == [["70.3", "Zürich", "2024-03"]]


@pytest.mark.parametrize("name", ["gzip.rds", "xz.rds", "plain.rds", "old.rds", "ascii.rds", "one.rda"])
def test_an_r_data_frame_is_read_as_r_prints_it(from_r, name):
    [table] = read_tables(name, from_r[name])
    assert (columns(table), table.labels, table.notes) == (R_CELLS, {"weight": "Body weight"}, [])
    assert "truncated" in refusal(from_r[name][:-30])


def test_each_data_frame_of_an_r_file_is_a_table(from_r):
    dm, ae, arms, function = read_tables("cut.rda", from_r["several.rda"])
    assert (dm.name, dm.file, columns(dm), ae.frame.shape) == ("dm", "cut.rda, object dm", R_CELLS, (0, 2))
    assert (cells(arms), bool(arms.passed_over), bool(function.passed_over)) == ([["T"], ["C"]], True, True)
    assert [table.name for table in read_tables("cut.rds", from_r["list.rds"])] == ["dm", "ae"]
    assert "holds no data frame" in refusal(from_r["vector.rds"])
    survives_damage(from_r["plain.rds"], 100)


def test_rs_row_names_labelled_values_matrices_and_zoneless_times(from_r):
    [table] = read_tables("odd.rds", from_r["odd.rds"])
    assert list(table.frame) == ["column 1", "x", "y", "m.1", "m.2", "when"]
    assert cells(table)[1] == ["P2", "2", None, "2", "4", "1970-01-01T00:01:00"]
    assert (table.value_labels["y"]["1"], [note.column for note in table.notes]) == ("Yes", ["y", "when"])


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, zlib.compress])
def test_any_format_may_be_compressed(compress):
    [clean] = read_tables("dm.csv", CSV)
    for content in (CSV, FORMATS["xlsx"], FORMATS["parquet"], FORMATS["ndjson"]):
        [table] = read_tables("DM.csv.gz", compress(content))
        assert (table.name, table.file, cells(table)) == ("dm", "DM.csv.gz", cells(clean))
    assert read_tables("cut.zip", archive({"dm.dsjc": compress(FORMATS["ndjson"])}))[0].name == "dm"
    assert "truncated" in refusal(compress(CSV)[:-3])
    survives_damage(compress(CSV))


def test_a_compressed_file_stops_at_the_limit(monkeypatch):
    assert list(read_tables("data", b"x^2,y\n1,2\n")[0].frame) == ["x^2", "y"]
    assert len(read_tables("data", gzip.compress(b"id\n1\n") + gzip.compress(b"2\n"))[0].frame) == 2
    monkeypatch.setenv("INTERLOCK_UNPACKED_MEGABYTES", "1")
    for compress in (gzip.compress, zlib.compress):
        assert "larger than the limit of 1 MB" in refusal(compress(b"id\n" + b"1\n" * 600_000))
