"""Random documents with every kind of block and awkward text. Each text ends in a mark of its own, to look for."""

from datetime import UTC, date, datetime
from io import BytesIO
from itertools import count
from random import Random
from typing import get_args

from PIL import Image

from app.document import blocks as b
from app.document.figures.drawing import Drawing
from app.document.pictures import picture

AWKWARD = [
    '#panic("x") $a$ *b* _c_ @e \\ `f`',
    "<script>alert(1)</script> &amp; ]]> </w:t> {{7*7}}",
    "<r>&</r>",
    "=1+1",
    "&C&P _x000D_ 'single'",
    "override \u202e",
    "\u202bembedded \u2067isolated \u200f \u061c",
    "כאב ראש",
    "صداع",
    "頭痛 두통 Головная ปวด दर्द",
    "\x00\x01\x0b\x1b\x7f\x85\ufeff\uffff",
    "two\nlines\r\n\tand a tab\u2028",
    "e\u0301 \U0001f600 \u00ad\u00a0",
    "no font has \u0f40 or \ue000 or \U0010fffd",
    "W" * 90,
    "",
]
LONG = ["word " * 900, "x" * 6000, "line\n" * 150, "痛" * 1500]
RESULT = "55/156 (35.3%)"


class RandomDocument:
    def __init__(self, seed):
        self.random, self.marks = Random(seed), count(1000)
        kinds = [get_args(each.model_fields["type"].annotation)[0] for each in get_args(get_args(b.Block)[0])]
        self.kinds = [*kinds, "picture"]
        every = self.random.sample([*self.kinds, "table", "table"], len(self.kinds) + 2)
        parts = (every[:3], every[3:8], every[8:])
        moment = datetime(2024, 4, 1, 9, 30, tzinfo=UTC)
        correction = b.Correction(number=1, earlier_release=moment, earlier_cutoff=date(2024, 3, 1), reason=self.text())
        self.reader = f"Ana {self.random.choice(AWKWARD)} <ana@example.org>"
        self.document = b.Document(
            label=("closed", "open")[seed % 2],
            title=self.text(),
            review=self.text(),
            cutoff=self.random.choice([date(2024, 3, 1), None]),
            synthetic=self.chance(0.5),
            dry_run=self.chance(0.3),
            sections=b.numbered({self.text(): [self.block(kind) for kind in part] for part in parts}),
            correction=correction if seed % 3 else None,
            superseded_at=moment if seed % 4 > 1 else None,
        )

    def chance(self, probability):
        return self.random.random() < probability

    def some(self, make, most, least=0):
        return [make() for _ in range(self.random.randint(least, most))]

    def text(self):
        start = self.random.choice(LONG if self.chance(0.03) else AWKWARD if self.chance(0.6) else ["Plain words"])
        return f"{start} {RESULT} Q{next(self.marks)}"

    def maybe(self):
        return self.text() if self.chance(0.5) else ""

    def block(self, kind, depth=0):
        return self.details(depth) if kind == "details" else getattr(self, kind)()

    def heading(self):
        return b.Heading(text=self.maybe(), starts_page=self.chance(0.2))

    def paragraph(self):
        return b.Paragraph(text=self.text(), quiet=self.chance(0.5))

    def bullets(self):
        return b.Bullets(items=self.some(self.maybe, 3))

    def verdict(self):
        tone = self.random.choice(get_args(b.Tone))
        return b.Verdict(tone=tone, headline=self.text(), sentences=self.some(self.text, 3))

    def commentary(self):
        return b.Commentary(author=self.text(), paragraphs=self.some(self.text, 2))

    def facts(self):
        return b.Facts(facts=self.some(lambda: b.Fact(name=self.text(), value=self.text(), note=self.maybe()), 7))

    def table(self):
        width, height = self.random.choice([(1, 3), (2, 25), (3, 6), (3, 6), (9, 3)])
        columns = [b.Column(name=self.text(), note=self.maybe(), numeric=self.chance(0.5)) for _ in range(width)]

        def row():
            cells = [self.text() if self.chance(0.5) else "−1.5" for _ in range(1 if self.chance(0.15) else width)]
            style = "group" if self.chance(0.3) else self.random.choice(get_args(b.RowStyle))
            return b.Row(cells=cells, style=style, more=[self.text()] if self.chance(0.15) else [])

        return b.Table(title=self.text(), columns=columns, rows=self.some(row, height), notes=self.some(self.text, 2))

    def figure(self):
        drawing = Drawing()
        drawing.text(10, 10, f"{self.random.choice(AWKWARD[:-2])} {RESULT}")
        svg = drawing.svg(self.random.choice([30, 300, 500, 1500]))
        return b.Figure(title=self.text(), description=self.maybe(), svg=svg, note=self.maybe())

    def picture(self):
        content = BytesIO()
        Image.new("RGB", self.random.choice([(60, 40), (10, 90), (300, 10)]), "teal").save(content, "PNG")
        return picture(content.getvalue(), title=self.text(), description=self.text(), note=self.maybe())

    def details(self, depth):
        kinds = [kind for kind in self.kinds if depth < 2 or kind != "details"]
        inner = self.some(lambda: self.block(self.random.choice(kinds), depth + 1), 3)
        return b.Details(summary=self.maybe(), blocks=inner, own_page=self.chance(0.3))
