"""The commands and their arguments. Each is imported only when it runs, so that the light ones start quickly."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Sequence
from datetime import date
from importlib import import_module
from pathlib import Path

from app import __version__
from app.cli.failure import Failure


def main(argv: Sequence[str] | None = None) -> int:
    # Before numpy loads. The matrices are small, so more threads only get in each other's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = vars(_parser().parse_args(argv))
    module, function = arguments.pop("run").split(".")
    try:
        getattr(import_module(f"app.cli.{module}"), function)(**arguments)
    except Failure as failure:
        print(failure, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would otherwise complain again on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"{error.filename or 'A file'}: {error.strerror}.", file=sys.stderr)
        return 1
    return 0


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="interlock", description="Interim analyses of clinical trials, behind a firewall.")
    parser.add_argument("--version", action="version", version=f"Interlock {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: str, summary: str) -> ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.set_defaults(run=run)
        return added

    demo = command("demo", "demo.demo", "serve the examples, mid-trial, on this machine only")
    demo.add_argument("--home", type=Path, default=Path(".interlock-demo"), metavar="DIR", help="default: %(default)s")
    demo.add_argument("--port", type=_whole(0, 65535), default=8000, metavar="N", help="default: %(default)s")

    serve = command("serve", "service.serve", "run the service")
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", type=_whole(0, 65535), default=8000, metavar="N", help="default: %(default)s")
    serve.add_argument("--no-worker", action="store_true", help="leave analyses to `interlock worker`")
    worker = command("worker", "service.worker", "run analyses from the queue")
    operator = command("add-operator", "service.add_operator", "create an operator's account, and print its link")
    operator.add_argument("email")
    operator.add_argument("--name", default="Operator")
    audit = command("audit", "service.verify_audit_trail", "check the audit trail's hash chains")
    audit.add_argument("action", choices=["verify"])
    for each in (serve, worker, operator, audit):
        each.add_argument("--home", type=Path, metavar="DIR", help="default: INTERLOCK_HOME, or .interlock")

    example = command("example", "example.example", "write an example's plan and synthetic data")
    example.add_argument("name", metavar="NAME")
    example.add_argument("folder", type=Path, metavar="DIR")
    example.add_argument(
        "--subjects", type=_whole(1, 2_000_000), metavar="N", help="default: those of the first review"
    )
    example.add_argument("--seed", type=_whole(0, 2**63), metavar="N")

    analyze = command("analyze", "analyze.analyze", "run one review without a server")
    analyze.add_argument("plan_file", type=Path, metavar="PLAN")
    analyze.add_argument("files", type=Path, nargs="+", metavar="FILE", help="the tables, and the key if it is apart")
    analyze.add_argument("--out", type=Path, required=True, metavar="DIR")
    analyze.add_argument("--cutoff", type=_date, metavar="DATE", help="default: the subject table's latest date")
    analyze.add_argument(
        "--review", type=_whole(1, 99), metavar="N", help="default: the one nearest to the data's size"
    )
    analyze.add_argument("--previous", type=Path, metavar="FILE", help="results.json of the review before")
    analyze.add_argument("--accepted", action="store_true", help="what the review before proposed has been accepted")
    analyze.add_argument("--if-stopping", action="store_true", help="the review before led to a recommendation to stop")

    inspect = command("inspect", "inspection.inspect", "show how a data file is read")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument("--json", dest="as_json", action="store_true", help="print every row, as JSON")
    inspect.add_argument("--encoding")

    check = command(
        "check", "check.check", "give a plan's bounds and operating characteristics, and test its stated figures"
    )
    check.add_argument("plan_file", type=Path, metavar="PLAN")
    check.add_argument("--json", dest="as_json", action="store_true")

    command("schema", "schema.schema", "print the plan language's JSON Schema")
    command("calc", "calc.calc", "answer JSON lines from standard input with the statistics engine")
    return parser


def _whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise ArgumentTypeError(f"must be a whole number from {least:,} to {most:,}")
        return int(text)

    return parse


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError("must be a date such as 2025-03-31") from None
