"""Tell a file's format from its content, and hand it to that format's reader."""

import re
from dataclasses import replace
from zipfile import ZipFile, ZipInfo

import pandas as pd

from app.intake.files import archives
from app.intake.files.allowance import Allowance, PastLimit
from app.intake.files.compression import decompressed, is_compressed, unpacked_name
from app.intake.files.conventions import with_date_order
from app.intake.files.dataset_json import is_json, read_dataset_json
from app.intake.files.delimited import read_delimited
from app.intake.files.odm import is_xml, read_odm
from app.intake.files.old_workbook import is_old_office, read_old_workbook
from app.intake.files.parquet import is_parquet, read_parquet
from app.intake.files.r_data import is_r_data, read_r_data
from app.intake.files.sas7bdat import is_sas7bdat, read_sas7bdat
from app.intake.files.stata_spss import is_spss, is_stata, read_spss, read_stata
from app.intake.files.workbook import is_workbook, read_workbook
from app.intake.files.xpt import read_xpt
from app.intake.files.xpt_layout import is_xpt
from app.tables.table import Table, UnreadableFile, name_from

# An R file is compressed already, and may be compressed again.
_MOST_LAYERS = 2
_OTHER_ENDING = "its ending is not that of a data file"
_AS_CSV = "Save each table as CSV, XLSX or XPT and send those"

# What the file starts with, what that makes it, and what to send instead. The first match wins.
_NOT_READ = [
    (
        rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]",
        "an archive or compressed file other than ZIP, gzip, bzip2 or xz",
        "Unpack it and send the files inside, as they are or in a ZIP archive",
    ),
    (rb".{8}ENCRYPTEDSAV", "an SPSS file with a password", "Save it without one: Interlock encrypts what it stores"),
    (
        rb"\*\*COMPRESSED\*\*|LIB CONTROL ",
        "a SAS CPORT file",
        "Write it again with LIBNAME XPORT or %LOC2XPT instead of PROC CPORT, or send CSV",
    ),
    (rb'(?://|```)[^\n]*\n\s*\{\s*"', "JSON below a comment or a code fence", "Remove all that is not JSON"),
    (rb"%PDF-", "a PDF document", _AS_CSV),
    (rb"\{\\rtf", "an RTF document", _AS_CSV),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the data file that it points to and send that"),
]


def read_tables(
    file: str, content: bytes, *, encoding: str | None = None, allowance: Allowance | None = None
) -> list[Table]:
    """Read every table in a file. `encoding` is for text that has no byte-order mark."""
    allowance = allowance or Allowance()
    allowance.take_file(file, len(content))
    return list(map(with_date_order, _read(file, content, encoding, allowance, is_packed=False)))


def _read(file: str, content: bytes, encoding: str | None, allowance: Allowance, *, is_packed: bool) -> list[Table]:
    for _ in range(_MOST_LAYERS):
        content = decompressed(file, content, allowance) if is_compressed(content) else content
    tables = _read_unpacked(file, content, encoding, allowance, is_packed=is_packed)
    name = name_from(unpacked_name(file))
    return [replace(table, name=name) if table.name == name_from(file) else table for table in tables]


def _read_unpacked(
    file: str, content: bytes, encoding: str | None, allowance: Allowance, *, is_packed: bool
) -> list[Table]:
    if not content:
        raise UnreadableFile(file, "the file is empty", "Export it again, with a row of column names")
    if archives.is_zip(content):
        with archives.opened(file, content) as archive:
            if is_workbook(archive):
                return read_workbook(file, content, archive, allowance)
            return _read_archive(file, archive, encoding, allowance, is_packed=is_packed)
    if is_xpt(content):
        return read_xpt(file, content, allowance, encoding=encoding)
    if is_sas7bdat(content):
        return [read_sas7bdat(file, content, allowance, encoding=encoding)]
    if is_parquet(content):
        return [read_parquet(file, content, allowance)]
    if is_old_office(content):
        return read_old_workbook(file, content, allowance)
    if is_stata(content):
        return [read_stata(file, content, allowance, encoding=encoding)]
    if is_spss(content):
        return [read_spss(file, content, allowance)]
    if is_r_data(content):
        return read_r_data(file, content, allowance, encoding=encoding)
    if is_xml(content):
        return read_odm(file, content, allowance, encoding=encoding)
    if is_json(content):
        return [read_dataset_json(file, content, allowance, encoding=encoding)]
    for signature, kind, remedy in _NOT_READ:
        if re.match(signature, content[:4096], re.DOTALL):
            raise UnreadableFile(file, f"this is {kind}, which Interlock does not read", remedy)
    return [read_delimited(file, content, allowance, encoding=encoding)]


def _read_archive(
    file: str, archive: ZipFile, encoding: str | None, allowance: Allowance, *, is_packed: bool
) -> list[Table]:
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise UnreadableFile(
            file, "this is an office document other than XLSX or XLS, which Interlock does not read", _AS_CSV
        )
    if is_packed:
        raise UnreadableFile(file, "this is a ZIP archive inside another", "Pack all the files in one archive")
    members = archives.contents(archive)
    for member in members:
        allowance.take_file(file, member.file_size if archives.may_be_data(member) else 0)
    tables = [table for member in members for table in _read_member(file, archive, member, encoding, allowance)]
    if all(table.passed_over for table in tables):
        tried = (each.passed_over for each in tables if each.passed_over and each.passed_over.problem != _OTHER_ENDING)
        if fault := next(tried, None):
            problem = f"this ZIP archive holds no data file that can be read. In {fault.file}, {fault.problem}"
            raise UnreadableFile(file, problem, fault.remedy)
        raise UnreadableFile(file, "this ZIP archive holds no data file", _AS_CSV)
    return tables


def _read_member(
    file: str, archive: ZipFile, member: ZipInfo, encoding: str | None, allowance: Allowance
) -> list[Table]:
    """Read the tables of one file in a zip archive.

    Documents and programs travel with data, and are passed over. A data file that cannot be read is a fault.
    """
    path = f"{file}/{''.join(filter(str.isprintable, member.filename))[-200:]}"
    try:
        if not archives.may_be_data(member):
            raise UnreadableFile(path, _OTHER_ENDING, "If it is one, rename it")
        return _read(path, archives.unpacked(archive, member), encoding, allowance, is_packed=True)
    except UnreadableFile as error:
        if archives.is_data(member) or isinstance(error, PastLimit):
            raise
        return [Table(name_from(path), path, pd.DataFrame(), passed_over=error)]
