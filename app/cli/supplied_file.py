"""The file of `interlock analyze --supplied`. Figures on the command line would stay in the shell's history."""

from app.analysis.supplied import UnreadableEstimates, read_estimates
from app.cli.failure import Failure
from app.endpoints.base.supplied import SuppliedEstimate
from app.plans.document import Malformed, parse
from app.plans.loading import LARGEST_PLAN

_FORM = "It should be a list in YAML or JSON, with an entry for each endpoint and treatment arm."


def read_supplied(name: str, content: bytes) -> list[SuppliedEstimate]:
    if len(content) > LARGEST_PLAN:
        raise Failure(f"{name} is too large for supplied estimates. {_FORM}")
    try:
        entries = parse(content.decode("utf-8-sig").replace("\t", " ")).values
    except UnicodeDecodeError:
        raise Failure(f"{name} is not UTF-8 text. {_FORM}") from None
    except Malformed as error:
        # The parser's own message may quote a figure, and a terminal is easily seen.
        place = f", line {error.problem.line}," if error.problem.line else ""
        raise Failure(f"{name}{place} cannot be read. {_FORM}") from None
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise Failure(f"{name} does not hold supplied estimates. {_FORM}")
    try:
        return read_estimates(entries)
    except UnreadableEstimates as error:
        raise Failure("\n".join(f"{name}: {message}" for message in error.messages)) from None
