"""CDISC ODM 1.3 and 2.0, the XML in which most EDC systems can export a study."""

from app.intake.files.allowance import Allowance
from app.intake.files.odm.document import is_xml, parse
from app.intake.files.odm.item_groups import item_group_tables
from app.intake.files.odm.redcap import redcap_table
from app.tables.table import Table

__all__ = ["is_xml", "read_odm"]


def read_odm(file: str, content: bytes, allowance: Allowance, *, encoding: str | None) -> list[Table]:
    study = parse(file, content, allowance, encoding=encoding)
    tables = [redcap_table(file, study)] if study.design.record_field else item_group_tables(file, study)
    for table in tables:
        allowance.take_table(file, 0, len(table.frame.columns))
    return list(tables)
