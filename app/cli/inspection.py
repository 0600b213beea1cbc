"""`interlock inspect`."""

import json
from pathlib import Path

from app.cli.failure import Failure, read_file
from app.intake.files import UnreadableFile, read_tables
from app.intake.inspection import describe


def inspect(*, file: Path, as_json: bool, encoding: str | None) -> None:
    try:
        tables = read_tables(file.name, read_file(file), encoding=encoding)
    except UnreadableFile as error:
        raise Failure(str(error)) from None
    for table in tables:
        if table.passed_over:
            continue
        described = describe(table)
        if as_json:
            print(json.dumps(described))
            continue
        print(f"{table.name}: {len(table.frame):,} rows")
        width = max((len(column["name"]) for column in described["columns"]), default=0)
        for column in described["columns"]:
            print(f"  {column['name']:{width}}  {column['type']}  {column.get('note', '')}".rstrip())
