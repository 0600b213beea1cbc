"""The bytes of a data file to tables of text, or a refusal that says what to do."""

from app.intake.files.allowance import Allowance, PastLimit
from app.intake.files.formats import read_tables
from app.tables.table import ColumnType, Table, UnreadableFile

__all__ = ["Allowance", "ColumnType", "PastLimit", "Table", "UnreadableFile", "read_tables"]
