"""SAS transport files, versions 5 and 8."""

import io

import pyreadstat

from app.intake.files.allowance import Allowance
from app.intake.files.sas_values import BYTES, sas_table
from app.intake.files.xpt_layout import Member, damaged, members
from app.tables.table import Table, UnreadableFile, name_from


def read_xpt(file: str, content: bytes, allowance: Allowance, *, encoding: str | None) -> list[Table]:
    found = members(file, content)
    if len({member.name for member in found}) < len(found):
        raise UnreadableFile(file, "two data sets in the file have the same name", "Send each in a file of its own")
    allowance.take_table(file, sum(member.observations for member in found), 0)
    if len(found) == 1:
        return [_table(file, name_from(file), found[0], encoding)]
    return [_table(f"{file}, data set {member.name.upper()}", member.name, member, encoding) for member in found]


def _table(file: str, name: str, member: Member, encoding: str | None) -> Table:
    try:
        raw, metadata = pyreadstat.read_xport(
            io.BytesIO(member.content), encoding=BYTES, disable_datetime_conversion=True
        )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError):
        raise damaged(file) from None
    if len(raw) != member.observations or not all(isinstance(column, str) and column.strip() for column in raw):
        raise damaged(file)
    return sas_table(file, name, raw, metadata, encoding)
