"""The one page that puts together the looks, the alpha and the trial's course."""

from app.document.blocks import Block, Bullets, Paragraph
from app.ledger.state import State
from app.reports.ledger.alpha import alpha_table
from app.reports.ledger.course import course_lines
from app.reports.ledger.entries import entries_of
from app.reports.ledger.looks import looks_table
from app.reports.ledger.pairs import pairs_table


def ledger_blocks(state: State) -> list[Block]:
    """Return the page, without a heading. It gives efficacy by arm, so a masked report must leave it out."""
    entries = entries_of(state)
    table = pairs_table if any(entry.account.test.is_pair for entry in entries) else looks_table
    blocks: list[Block] = [table(state, entries) if entries else Paragraph(text="No look has been taken yet.")]
    if alpha := alpha_table(state):
        blocks.append(alpha)
    if lines := course_lines(state):
        blocks.append(Bullets(items=lines))
    return blocks
