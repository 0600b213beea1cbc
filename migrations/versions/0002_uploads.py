"""Uploads on their way to becoming snapshots."""

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    pass
