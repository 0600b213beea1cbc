"""ADaM's and SDTM's names for what a plan reads. They stand in for any column that a CDISC table lacks."""

from collections.abc import Iterator

import pandas as pd

from app.endpoints.open import reader_of
from app.intake.files import Table
from app.intake.roles import ADVERSE_EVENTS, KEY, SUBJECTS
from app.language.arm_names import NOT_RANDOMISED
from app.language.conditions import Condition
from app.language.reads import Read
from app.language.standard_names import DAYS_TREATED, DEATH_DATE, DIED, LAST_DOSE, LAST_SEEN, flag_of_population
from app.plans.derived import is_derived
from app.plans.plan import Plan
from app.tables.role import Role
from app.tables.sheet import Sheet, column_in
from app.tables.values import comparable_value

# In order of preference, ADaM before SDTM.
SUBJECT = ("USUBJID",)
SITE = ("SITEID",)
FIRST_DOSE = ("TRTSDT", "TR01SDT", "TRTSDTM", "RFXSTDTC")
RANDOMISED = ("RANDDT", "ENRLDT")
ENROLLED = (*RANDOMISED, "RFSTDTC", "TRTSDT")
ASSIGNED = ("TRT01P", "ARM", "ARMCD", "TRT01PN")
ACTUAL = ("TRT01A", "ACTARM", "ACTARMCD", "TRT01AN")
EVENT_COLUMNS = {
    "term": ("AEDECOD",),
    "organ_class": ("AEBODSYS", "AESOC"),
    "start": ("ASTDT", "ASTDTM", "AESTDTC"),
    "end": ("AENDT", "AENDTM", "AEENDTC"),
    "treatment_emergent": ("TRTEMFL", "AETRTEM"),
}
USUAL_TABLES = {SUBJECTS: ("adsl", "dm"), ADVERSE_EVENTS: ("adae", "ae")}


Meaning = tuple[str | None, tuple[str, ...]]


def is_cdisc(table: Table) -> bool:
    return "usubjid" in {name.casefold() for name in table.frame.columns}


def standard_aliases(plan: Plan, role: Role, table: Table) -> dict[str, str]:
    if not is_cdisc(table):
        return {}
    aliases: dict[str, str] = {}
    for column, names in [(role.subject, SUBJECT), *_meanings(plan, role, table)]:
        found = first_of(table, names)
        if column and found and (not column_in(table, column) or _is_better_coded(plan, table, found, column)):
            aliases.setdefault(column.casefold(), found)
    # The plan makes a derived column itself, so the file does not lack it.
    return {
        name: theirs for name, theirs in aliases.items() if not is_derived(Read(_table_of(role), name), plan.derived)
    }


def _table_of(role: Role) -> str | None:
    return None if role.section == SUBJECTS else role.section.removeprefix("tables.")


def first_of(table: Table, names: tuple[str, ...]) -> str | None:
    return next(filter(None, (column_in(table, name) for name in names)), None)


def never_randomised(sheet: Sheet) -> pd.Series:
    """SDTM's subject table also holds those who were only screened."""
    found = pd.Series(False, index=sheet.rows)
    for column in ("ARMNRS", "ARMCD", "ARM", "TRT01P") if is_cdisc(sheet.table) else ():
        if column_in(sheet.table, column):
            found |= sheet.holds(column, NOT_RANDOMISED)
    return found


def _meanings(plan: Plan, role: Role, table: Table) -> Iterator[Meaning]:
    if role.section == SUBJECTS:
        subjects = plan.subjects
        yield from [(subjects.first_dose, FIRST_DOSE), (subjects.enrolled, ENROLLED)]
        yield from [(subjects.site, SITE), (subjects.last_seen, LAST_SEEN)]
        yield _tested_for(plan.conduct.died, "yes"), DIED
        yield plan.conduct.death_date, DEATH_DATE
        if exposure := plan.conduct.exposure:
            yield from [(exposure.days, DAYS_TREATED), (exposure.last_dose, LAST_DOSE)]
        for name, population in plan.populations.items():
            if flag := flag_of_population(name):
                yield _tested_for(population.where, "yes"), (flag,)
    elif role.section == ADVERSE_EVENTS and (events := plan.adverse_events):
        yield from ((getattr(events, field), names) for field, names in EVENT_COLUMNS.items())
        yield events.severity, () if events.severities else ("AETOXGR", "AESEV", "ASEV")
        yield _tested_for(events.serious, "yes"), ("AESER",)
        yield _tested_for(events.fatal, "yes"), ("AESDTH",)
        yield _tested_for(events.fatal, "fatal"), ("AEOUT",)
    elif role.section == KEY and plan.own_key is None:
        yield plan.key.assigned, _in_the_plans_codes(plan, table, ASSIGNED)
        yield plan.key.actual, _in_the_plans_codes(plan, table, ACTUAL)
    for each in (source for endpoint in plan.endpoints.values() for source in endpoint.sources):
        if role.section == f"tables.{each.table}":
            yield from ((ours, (theirs,)) for ours, theirs in reader_of(each).standard_columns(table).items())


def _tested_for(condition: Condition | None, code: str) -> str | None:
    """A standard column can stand in only where the plan looks for the standard's code."""
    codes = {comparable_value(each) for each in condition.is_ if each is not None} if condition else set()
    return condition.column if condition and codes == {code} else None


def _in_the_plans_codes(plan: Plan, table: Table, names: tuple[str, ...]) -> tuple[str, ...]:
    """ADaM and SDTM each give the arm as a name and as a code."""
    return tuple(sorted(names, key=lambda name: -_coded_rows(plan, table, name)))


def _is_better_coded(plan: Plan, table: Table, standard: str, column: str) -> bool:
    """ARM is there for a plan's `arm`, but it may be ARMCD that has the plan's codes."""
    are_arms = {standard.upper(), column.upper()} <= {*ASSIGNED, *ACTUAL}
    return are_arms and _coded_rows(plan, table, column) == 0 < _coded_rows(plan, table, standard)


def _coded_rows(plan: Plan, table: Table, column: str) -> int:
    if not column_in(table, column):
        return 0
    codes = tuple(code for arm in plan.arms for code in arm.codes)
    return int(Sheet(table, plan.reading, []).holds(column, codes).sum())
