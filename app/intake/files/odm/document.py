"""Parse an ODM file, a subject at a time. Entities are refused, so the XML can neither swell nor reach another file."""

import io
import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from app.intake.files.allowance import Allowance
from app.intake.files.encodings import to_utf8
from app.intake.files.notes import Note
from app.intake.files.odm.clinical import Clinical
from app.intake.files.odm.design import Design
from app.intake.files.odm.elements import attributes, local
from app.tables.table import UnreadableFile

_DECLARATION = re.compile(rb"""\A\s*<\?xml\b(?:[^>]*?encoding=["']([\w.-]+))?[^>]*>""")
_DEEPEST = 100
_AGAIN = "Export it again"


@dataclass(frozen=True)
class Study:
    design: Design
    clinical: Clinical
    guessed_encoding: str | None

    @property
    def notes(self) -> list[Note]:
        problem = "Subjects, forms or records that the file marks as removed or inactive were left out."
        return [Note(problem)] if self.clinical.has_withdrawn else []


def is_xml(content: bytes) -> bool:
    head = re.sub(rb"\A(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)", b"", content[:4096].replace(b"\0", b""))
    return re.match(rb"\s*<(?:(?i:\?xml|!doctype|html|table)|!--|(?:\w+:)?ODM\b)", head) is not None


def parse(file: str, content: bytes, allowance: Allowance, *, encoding: str | None) -> Study:
    declared = _DECLARATION.match(content[:200])
    stated = (declared[1] or b"").decode() if declared else ""
    text, used = to_utf8(file, content, encoding if stated.lower().startswith("utf") else stated or encoding)
    if not re.search(rb"<(?:\w+:)?ODM[\s>]", text[: 1 << 16]):
        problem = "this is an XML or HTML document other than CDISC ODM, which Interlock does not read"
        raise UnreadableFile(file, problem, "Export the study as ODM, or each table as CSV or XLSX")
    # The text is UTF-8 by now, whatever it declares. Its lines keep their numbers.
    text = _DECLARATION.sub(lambda found: b"\n" * found[0].count(b"\n"), text, count=1)
    try:
        design, clinical = _read(file, text, allowance)
    except DefusedXmlException:
        problem = "this XML file declares entities, which Interlock does not expand"
        raise UnreadableFile(file, problem, "Export it without a DOCTYPE") from None
    except ParseError as error:
        problem = f"this XML file is truncated or damaged at line {error.position[0]:,}"
        raise UnreadableFile(file, problem, _AGAIN) from None
    except KeyError as error:
        raise UnreadableFile(file, f"an element of this ODM file lacks its {error.args[0]}", _AGAIN) from None
    if not clinical.subjects:
        problem = "this ODM file holds no clinical data, and at most describes a study"
        raise UnreadableFile(file, problem, "If it should hold some, export it again with the subjects' data")
    return Study(design, clinical, used.guess)


def _read(file: str, text: bytes, allowance: Allowance) -> tuple[Design, Clinical]:
    design, clinical = Design(), Clinical(False, lambda: allowance.take_table(file, 1, 0))
    opened: list[Element] = []
    for event, element in iterparse(io.BytesIO(text), events=("start", "end")):
        if event == "start":
            opened.append(element)
            if len(opened) > _DEEPEST:
                raise UnreadableFile(file, f"this XML file nests elements more than {_DEEPEST} deep", _AGAIN)
            if local(element.tag) == "ODM":
                clinical.is_transactional = _is_transactional(file, element)
            continue
        opened.pop()
        parent, kind = local(opened[-1].tag) if opened else "", local(element.tag)
        if parent == "ODM" and kind == "Study":
            design.add(element)
        elif parent == "ClinicalData" and kind == "SubjectData":
            design.record_field = attributes(element).get("RecordIdField", design.record_field)
            clinical.add_subject(opened[-1].get("StudyOID", ""), element)
        elif parent in ("ClinicalData", "ReferenceData") and kind == "ItemGroupData":
            clinical.add_record(opened[-1].get("StudyOID", ""), element)
        if parent in ("ODM", "ClinicalData", "ReferenceData"):
            element.clear()
    return design, clinical


def _is_transactional(file: str, root: Element) -> bool:
    is_transactional = root.get("FileType") == "Transactional"
    if is_transactional and root.get("PriorFileOID"):
        problem = "this ODM file holds only the changes since an earlier one, which it names as its PriorFileOID"
        raise UnreadableFile(file, problem, "Export a snapshot, or all transactions from the start in one file")
    return is_transactional
