"""Logs as JSON lines on standard error: warnings and faults, and never a trial's content."""

import json
import logging
import traceback
import warnings
from datetime import UTC, datetime

# Other libraries can quote what they were given, such as a cell or a label, so only their names are logged.
_TRUSTED = ("interlock", "uvicorn", "procrastinate", "psycopg")


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage()
            if record.name.startswith(_TRUSTED)
            else f"From {record.filename}:{record.lineno}",
        }
        if record.exc_info and record.exc_info[0]:
            line |= {
                "error": record.exc_info[0].__qualname__,
                "where": "".join(traceback.format_tb(record.exc_info[2])),
            }
        return json.dumps(line)


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines())
    # Nothing below a warning: a log of requests or jobs would show the operator when the board is at work.
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    # That a model warned of separation is a result.
    warnings.simplefilter("ignore")
