"""The subjects whom a restart has set aside."""

import pandas as pd

from app.ledger.events import Restart
from app.tables.findings import UnusableData, quoted
from app.tables.values.identifiers import respellings


def set_aside_by(restart: Restart | None, subjects: pd.Index) -> list[str]:
    """List the subjects whom a restart set aside, named as today's snapshot names them.

    They must not come back under identifiers that are written in another way.
    """
    if restart is None or not restart.set_aside:
        return []
    before = pd.Index(restart.set_aside)
    spellings = respellings(before.difference(subjects).to_series(), subjects.difference(before).to_series())
    set_aside = [spellings.get(each, each) for each in restart.set_aside]
    lost = pd.Index(set_aside).difference(subjects)
    if 2 * len(lost) > len(set_aside):
        raise UnusableData(
            [
                f"The snapshot lacks {len(lost):,} of the {len(set_aside):,} subjects set aside at the restart: "
                f"{quoted(lost)}. Ask for one that has every subject, under the same identifiers as then."
            ]
        )
    return set_aside
