"""Verdicts, facts and sentences on slides. None is cut short or shrunk: it goes on to the next slide."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from app.document import fonts
from app.document.blocks import Block, Bullets, Commentary, Facts, Paragraph, Verdict
from app.reports.paged import office
from app.reports.slides.deck import BOTTOM, MARGIN, ROOM, TOP, Deck, Words, add_plate, add_text, write

_HEADLINE_SIZE, _SIZE = 18.0, 16.0
_EDGE, _PADDING, _GAP = 5.0, (12.0, 8.0), 5.0
_BETWEEN = 10.0
_TEXT_ROOM = ROOM - _EDGE - 2 * _PADDING[0]
_MOST_LINES_IN_A_PARAGRAPH = 10


@dataclass(frozen=True)
class _Card:
    paragraphs: list[Words]
    tone: str | None = None

    @property
    def height(self) -> float:
        return sum(each.height(_TEXT_ROOM) + _GAP for each in self.paragraphs) - _GAP + 2 * _PADDING[1]


def add_words(deck: Deck, topic: str, blocks: Iterable[Block]) -> None:
    slide, top = None, TOP
    for card in (piece for block in blocks for piece in _pieces(_card(block))):
        if slide is None or top + card.height > BOTTOM:
            slide, top = deck.add_slide(topic if slide is None else f"{topic}, continued"), TOP
        if card.tone is None:
            add_text(slide, (MARGIN, top, ROOM, card.height), card.paragraphs, gap=_GAP)
        else:
            edge, fill = office.TONES[card.tone]
            add_plate(slide, (MARGIN, top, _EDGE, card.height), edge)
            plate = add_plate(slide, (MARGIN + _EDGE, top, ROOM - _EDGE, card.height), fill)
            write(plate.text_frame, card.paragraphs, margins=_PADDING, gap=_GAP)
        top += card.height + _BETWEEN


def _card(block: Block) -> _Card:
    match block:
        case Verdict() | Commentary():
            verdict = office.as_verdict(block)
            sentences = [Words(each, _SIZE) for each in verdict.sentences]
            return _Card([Words(verdict.headline, _HEADLINE_SIZE, bold=True), *sentences], verdict.tone)
        case Facts():
            lines = (f"{each.name}: {each.value}" + (f" ({each.note})" if each.note else "") for each in block.facts)
            return _Card([Words(line, _HEADLINE_SIZE) for line in lines])
        case Bullets():
            return _Card([Words(f"• {item}", _SIZE) for item in block.items])
        case Paragraph():
            return _Card([Words(block.text, _SIZE, colour=office.QUIET if block.quiet else office.INK)])
    raise ValueError(f"a {block.type} is not set as words on a slide")


def _pieces(card: _Card) -> Iterator[_Card]:
    """Yield a card whole, or in pieces if it is taller than a slide."""
    held: list[Words] = []
    for words in (part for each in card.paragraphs for part in _parts(each)):
        if held and _Card([*held, words]).height > BOTTOM - TOP:
            yield _Card(held, card.tone)
            held = []
        held.append(words)
    if held:
        yield _Card(held, card.tone)


def _parts(words: Words) -> Iterator[Words]:
    most = _MOST_LINES_IN_A_PARAGRAPH
    if fonts.line_count(words.text, _TEXT_ROOM / office.SLACK, words.size, bold=words.bold) <= most:
        yield words
        return
    lines = fonts.wrapped(words.text, _TEXT_ROOM / office.SLACK, words.size, bold=words.bold, most=len(words.text))
    yield from (replace(words, text=" ".join(lines[start : start + most])) for start in range(0, len(lines), most))
