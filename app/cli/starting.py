"""`interlock init`."""

from pathlib import Path

from app.cli.failure import Failure, read_file
from app.intake.arrangement import Upload, readable_tables
from app.intake.drafting import draft_plan
from app.tables.findings import UnusableData, stop_if_blocked


def init(
    *, files: list[Path], out: Path | None, encoding: str | None, single_arm: bool = False, **columns: str | None
) -> None:
    if single_arm and (columns.get("arm") or columns.get("reference")):
        raise Failure("Give only one of --single-arm, --arm and --reference.")
    if out is not None and out.exists():
        raise Failure(f"{out} exists already. Name another file, or remove it.")
    try:
        tables, faults = readable_tables([Upload(path.name, read_file(path)) for path in files], encoding)
        stop_if_blocked(faults)
        plan = draft_plan(tables, single_arm=single_arm, **columns)
    except UnusableData as error:
        raise Failure(str(error)) from None
    if out is None:
        print(plan, end="")
    else:
        out.write_text(plan, encoding="utf-8")
