"""Studies, and the study that each run belongs to."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "studies",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, unique=True),
        sa.Column("annotations", sa.Text, nullable=False),
        sqlite_autoincrement=True,
    )
    op.add_column("runs", sa.Column("study", sa.Integer))
    op.create_index("runs_by_study", "runs", ["study"])
