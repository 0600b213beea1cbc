"""What the audit trail's page and its API are sent."""

from typing import Annotated

from fastapi import Query, UploadFile
from pydantic import ValidationError

from app.firewall.chains import Checkpoint
from app.firewall.refusals import Refused

Who = Annotated[str, Query(pattern=r"^[^\x00-\x1f]{0,200}$")]
_LARGEST = 10_000_000


def checkpoint_in(file: UploadFile | None) -> Checkpoint | None:
    """Read an uploaded checkpoint. A browser sends a file with no name where none was chosen."""
    if file is None or not file.filename:
        return None
    try:
        return Checkpoint.model_validate_json(file.file.read(_LARGEST))
    except ValidationError:
        raise Refused("That file is not a checkpoint. Choose one that was downloaded from the audit trail.") from None
