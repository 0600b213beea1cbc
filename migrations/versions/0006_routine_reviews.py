"""Marks the runs of routine reviews, which have no number and yet are open once released."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("runs", sa.Column("is_routine", sa.Boolean(), nullable=False, server_default=sa.false()))
