"""What an archive of the whole trial keeps of the snapshots that were judged between reviews."""

import json

from app.firewall.policy import Member
from app.store.database import Db
from app.store.watches import StoredWatch
from app.trials.watching.outcomes import outcome_of


def watch_file(db: Db, member: Member, row: StoredWatch) -> bytes:
    """Write what was judged, and what was found or why nothing was."""
    named = {name: getattr(row, name) for name in ("id", "created_at", "snapshot_id", "key_id", "plan_version_id")}
    return json.dumps(named | outcome_of(db, member, row).model_dump(mode="json"), default=str, indent=1).encode()
