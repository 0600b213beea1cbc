"""The commands about data files."""

from pathlib import Path

from app.cli.arguments.kinds import Command


def declare(command: Command) -> None:
    inspect = command("inspect", "inspection.inspect", "show how a data file is read")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument("--json", dest="as_json", action="store_true", help="print every row, as JSON")
    inspect.add_argument("--encoding")
