"""Text whose columns are lined up with spaces. Where one column ends would be a guess, so it is only recognised."""

import re

from app.tables.table import UnreadableFile

_HEAD_SIZE = 1 << 16
_LINES = 50


def check_not_fixed_width(file: str, text: bytes) -> None:
    """Refuse text that no separator explains, if spaces seem to part its columns."""
    lines = [line for line in text[:_HEAD_SIZE].decode(errors="ignore").split("\n") if line.strip()][:_LINES]
    lines = lines[len(lines) // 5 :]  # below any titles
    if len(lines) < 2 or any("\t" in line for line in lines):
        return
    # Cells are padded on the right or on the left, so one edge of each column lines up.
    starts = set.intersection(*({gap.end() for gap in re.finditer(r"(?<=\S) +(?=\S)", line)} for line in lines))
    ends = set.intersection(*({gap.start() for gap in re.finditer(r"(?<=\S) +(?=\S)", line)} for line in lines))
    is_padded = sum("  " in line.strip() for line in lines) * 2 >= len(lines)
    counts = {len(line.split()) for line in lines}
    is_spaced = (
        len(counts) == 1 and min(counts) > 1 and len(lines) > 2 and all(re.search(r"\d", each) for each in lines[1:])
    )
    if (is_padded and (starts or ends or len(set(map(len, lines[:-1]))) == 1)) or is_spaced:
        problem = "this is a fixed-width file, whose columns are parted by spaces and not by a separator"
        remedy = "Export it as CSV or XLSX. If it came with a SAS program, run that and send the data sets"
        raise UnreadableFile(file, problem, remedy)
