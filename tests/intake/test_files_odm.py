"""CDISC ODM, in made-up files shaped as the standard and each vendor lay them out."""

import pytest

from app.intake.arrangement import Upload
from app.intake.files import read_tables
from tests.intake.test_files_formats import archive, cells, refusal
from tests.support.reviews import plan_with, read

SPACES = (
    'xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:mdsol="http://www.mdsol.com/ns/odm/metadata" '
    'xmlns:OpenClinica="http://www.openclinica.org/ns/odm_ext_v130/v3.1" xmlns:redcap="https://projectredcap.org"'
)


def odm(subjects, design="", root='FileType="Snapshot"', encoding="UTF-8"):
    return (
        f'<?xml version="1.0" encoding="{encoding}"?>\n<ODM {SPACES} {root}>'
        f'<Study OID="S"><MetaDataVersion OID="V">{design}</MetaDataVersion></Study>\n'
        f'<ClinicalData StudyOID="S" MetaDataVersionOID="V">{subjects}</ClinicalData></ODM>'
    ).encode(encoding)


def subject(key, *groups, more="", event="BASE", form="F"):
    return (
        f'<SubjectData SubjectKey="{key}" {more}><StudyEventData StudyEventOID="{event}">'
        f'<FormData FormOID="{form}">{"".join(groups)}</FormData></StudyEventData></SubjectData>'
    )


def group(oid, values, more=""):
    items = (
        values
        if isinstance(values, str)
        else "".join(f'<ItemData ItemOID="{k}" Value="{v}"/>' for k, v in values.items())
    )
    return f'<ItemGroupData ItemGroupOID="{oid}" {more}>{items}</ItemGroupData>'


def tables(content):
    return {table.name: table for table in read_tables("study.xml", content)}


def shown(table, *names):
    return [[row[list(table.frame).index(name)] for name in names] for row in cells(table)]


DESIGN = """
<ItemGroupDef OID="IG.DM" Name="Demographic data" Repeating="No"><ItemRef ItemOID="IT.1"/></ItemGroupDef>
<ItemGroupDef OID="IG.AE" Name="AE" Repeating="Yes"><ItemRef ItemOID="IT.AE.TERM"/></ItemGroupDef>
<ItemGroupDef OID="IG.CM" Name="CM" Repeating="Yes"><ItemRef ItemOID="IT.DRUG"/></ItemGroupDef>
<ItemDef OID="IT.1" Name="sex" DataType="integer"><CodeListRef CodeListOID="CL"/><Question>
<TranslatedText xml:lang="de">Geschlecht</TranslatedText><TranslatedText xml:lang="en">Sex at birth</TranslatedText>
</Question></ItemDef>
<CodeList OID="CL"><CodeListItem CodedValue="1"><Decode><TranslatedText>Male</TranslatedText></Decode></CodeListItem>
</CodeList>"""
TRIAL = (
    subject("P1", group("IG.DM", {"IT.1": 1}), group("IG.OUT", {"y": 1, "arm": "T"}))
    + subject("P2", group("IG.OUT", {"y": 0, "arm": "C"}), group("IG.AE", {"IT.AE.TERM": "Übelkeit"}))
    + '<SubjectData SubjectKey="P1"><SiteRef LocationOID="North"/></SubjectData>'
)


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "ISO-8859-1"])
def test_item_groups_are_tables_and_those_that_do_not_repeat_are_joined(encoding):
    found = tables(odm(TRIAL, DESIGN, encoding=encoding))
    assert list(found) == ["adsl", "dm", "out", "ae", "cm"]
    assert list(found["adsl"].frame) == ["SubjectKey", "LocationOID", "sex", "y", "arm"]
    assert cells(found["adsl"]) == [["P1", "North", "1", "1", "T"], ["P2", None, None, "0", "C"]]
    assert shown(found["ae"], "SubjectKey", "StudyEventOID", "TERM") == [["P2", "BASE", "Übelkeit"]]
    assert (list(found["cm"].frame), len(found["cm"].frame)) == (["SubjectKey", "DRUG"], 0)
    dm = found["dm"]
    assert (dm.labels, dm.value_labels, dm.declared_types) == (
        {"sex": "Sex at birth"},
        {"sex": {"1": "Male"}},
        {"sex": "number"},
    )


def test_a_plan_reads_a_study_with_no_file_named():
    intake = read(plan_with(subjects={"id": "SubjectKey"}), Upload("study.xml", odm(TRIAL, DESIGN)))
    assert intake.data.outcomes["primary"]["value"].to_dict() == {"P1": 1, "P2": 0}
    assert intake.key.table["assigned"].nunique() == 2
    # The groups that were joined into the subjects have been read.
    unread = [each.file for each in intake.findings if "reads nothing" in each.problem]
    assert unread == ["study.xml, item group IG.AE", "study.xml, item group IG.CM"]


def test_typed_items_nulls_units_and_records_with_the_same_keys():
    first = (
        '<ItemDataFloat ItemOID="W" MeasurementUnitOID="kg">70.5</ItemDataFloat><ItemDataAny ItemOID="D" IsNull="Yes"/>'
    )
    second = '<ItemData ItemOID="W" Value="150"><MeasurementUnitRef MeasurementUnitOID="lb"/></ItemData>'
    [table] = tables(odm(subject("P1", group("VS", first), group("VS", second)))).values()
    assert (table.name, table.sheet) == ("study", "vs")
    assert shown(table, "W", "W.unit", "D") == [["70.5", "kg", None], ["150", "lb", None]]


def test_transactions_are_applied_in_order():
    def event(key, number, values, action="Upsert"):
        return subject(key, group("AE", values, f'ItemGroupRepeatKey="{number}" TransactionType="{action}"'))

    steps = [
        *(event(key, n, {"TERM": "Rash", "GRADE": 1}, "Insert") for key in ("P1", "P2") for n in (1, 2, 3)),
        event("P1", 1, {"GRADE": 3}, "Update"),
        event("P1", 1, '<ItemData ItemOID="GRADE"><mdsol:Query Value="Sure?"/></ItemData>', "Context"),
        event("P1", 2, {}, "Remove"),
        event("P1", 3, '<ItemData ItemOID="GRADE" TransactionType="Remove"/>'),
        '<SubjectData SubjectKey="P2" TransactionType="Remove"/>',
    ]
    [table] = tables(odm("".join(steps), root='FileType="Transactional"')).values()
    assert shown(table, "SubjectKey", "ItemGroupRepeatKey", "TERM", "GRADE") == [
        ["P1", "1", "Rash", "3"],
        ["P1", "3", "Rash", None],
    ]
    assert "only the changes" in refusal(odm(steps[0], root='FileType="Transactional" PriorFileOID="F0"'))


def test_version_2_nests_item_groups_and_has_value_elements():
    inner = "".join(
        group("IG.RACE", f'<ItemData ItemOID="IT.RACE"><Value>{n}</Value></ItemData>', f'ItemGroupRepeatKey="{n}"')
        for n in (1, 2)
    )
    form = group("FO.DM", group("IG.DM", f'<ItemData ItemOID="IT.DOB"><Value>1957-05-07</Value></ItemData>{inner}'))
    content = odm(
        f'<SubjectData SubjectKey="001"><StudyEventData StudyEventOID="SE">{form}</StudyEventData></SubjectData>'
    )
    found = tables(content.replace(b"odm/v1.3", b"odm/v2.0"))
    assert cells(found["dm"]) == [["001", "SE", "FO.DM", "1957-05-07"]]
    assert shown(found["race"], "SubjectKey", "RACE") == [["001", "1"], ["001", "2"]]


def test_rave_names_its_subjects_and_prefixes_items_with_their_form():
    named = 'mdsol:SubjectKeyType="SubjectUUID" mdsol:SubjectName="101"'
    lines = [
        group("AE_LOG_LINE", {"AE.AETERM": term, "AE.AESTDAT.RAW": "1 JAN 2024"}, f'ItemGroupRepeatKey="{n}" {more}')
        for n, term, more in ((1, "Rash", ""), (2, "Typo", 'mdsol:Active="No"'), (3, "Cough", ""))
    ]
    [table] = tables(odm("".join(subject("e983f330", each, more=named, form="AE") for each in lines))).values()
    assert shown(table, "SubjectKey", "AETERM", "AESTDAT.RAW") == [
        ["101", "Rash", "1 JAN 2024"],
        ["101", "Cough", "1 JAN 2024"],
    ]
    assert (table.sheet, "inactive were left out" in table.notes[0].problem) == ("ae", True)


def test_openclinica_shows_its_study_subject_id_and_the_subjects_group():
    arm = '<OpenClinica:SubjectGroupData OpenClinica:StudyGroupClassName="Arm" OpenClinica:StudyGroupName="Placebo"/>'
    own = 'OpenClinica:StudySubjectID="M-1" OpenClinica:Sex="f"'
    height = group("IG_DEMO_UNGROUPED", {"I_DEMO_HEIGHT": 162}, 'ItemGroupRepeatKey="1"')
    subjects = subject("SS_M1", height, more=own).replace("</SubjectData>", f"{arm}</SubjectData>")
    subjects += subject("SS_M2", height, more='OpenClinica:Status="removed"')
    [table] = tables(odm(subjects, '<ItemDef OID="I_DEMO_HEIGHT" Name="HEIGHT" DataType="integer"/>')).values()
    assert shown(table, "SubjectKey", "Sex", "Arm", "HEIGHT") == [["M-1", "f", "Placebo", "162"]]


def test_a_generated_oid_yields_to_the_name():
    oid = "3F2504E0-4F89-11D3-9A0C-0305E82C3301"
    design = f'<ItemGroupDef OID="{oid}" Name="Vital signs"/><ItemDef OID="{oid}" Name="pat_weight" DataType="float"/>'
    [table] = tables(odm(subject("110001", group(oid, {oid: "##USER_MISSING_95##"})), design)).values()
    assert (table.sheet, list(table.frame)[-1], table.declared_types) == ("vital signs", "pat_weight", {})


def test_redcap_gives_the_table_of_its_csv_export():
    def form(name, instance, values):
        return f'<FormData FormOID="Form.{name}" FormRepeatKey="{instance}">{group(f"{name}.x", values)}</FormData>'

    forms = (
        form("entry", 1, {"record_id": 7, "age": 54}) + form("labs", 1, {"hb": 13}) + form("ae", 1, {"term": "Rash"})
    )
    event = f'<StudyEventData StudyEventOID="Event.day_0_arm_1" StudyEventRepeatKey="1">{forms}</StudyEventData>'
    repeats = '<redcap:RepeatingInstrument redcap:UniqueEventName="day_0_arm_1" redcap:RepeatInstrument="ae"/>'
    [table] = tables(
        odm(f'<SubjectData SubjectKey="7" redcap:RecordIdField="record_id">{event}</SubjectData>', repeats)
    ).values()
    assert table.frame.to_csv(index=False).splitlines() == [
        "record_id,redcap_event_name,redcap_repeat_instrument,redcap_repeat_instance,age,hb,term",
        "7,day_0_arm_1,,,54,13,",
        "7,day_0_arm_1,ae,1,,,Rash",
    ]


def test_what_is_not_a_whole_plain_odm_file_is_refused(tmp_path, monkeypatch):
    content = odm(TRIAL)
    (tmp_path / "other.txt").write_text("Placebo")
    for entity in ('"aaaa"', f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"'):
        assert "declares entities" in refusal(
            content.replace(b"<ODM ", f"<!DOCTYPE ODM [<!ENTITY a {entity}>]><ODM ".encode())
        )
    assert "truncated or damaged at line 3" in refusal(content[:-30])
    assert "lacks its SubjectKey" in refusal(content.replace(b"SubjectKey", b"Key"))
    assert "more than 100 deep" in refusal(odm("<a>" * 200 + "</a>" * 200))
    assert "holds no clinical data" in refusal(odm("", DESIGN))
    packed = read_tables("cut.zip", archive({"define.xml": odm("", DESIGN), "study.xml": content}))
    assert [bool(table.passed_over) for table in packed[:2]] == [True, False]
    monkeypatch.setenv("INTERLOCK_SNAPSHOT_ROWS", "3")
    assert "more rows than the limit of 3" in refusal(content)
