"""The ledger of a trial whose results were stored before there was one."""

from collections.abc import Sequence

from app.analysis.results import Results
from app.ledger.state import Ledger
from app.plans.plan import Plan


def import_results(chain: Sequence[Results], plans: Sequence[Plan]) -> Ledger:
    raise NotImplementedError
