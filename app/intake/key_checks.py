"""A key against a snapshot. All of this depends on the key, and is for the statistician alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd
import pyarrow as pa

from app.intake.arrangement import Arrangement, arrange
from app.intake.choices import ColumnMapping, Picked
from app.intake.cluster_checks import cluster_findings, is_named_like_a_cluster, is_randomised_whole, unnamed_clusters
from app.intake.files import Table
from app.intake.identities import with_plain_subjects
from app.intake.key import Key
from app.intake.key_strangers import randomised_but_absent
from app.intake.picking import as_role
from app.intake.prediction import predicts
from app.intake.redcap.export import is_long
from app.intake.redcap.labels import with_dictionary
from app.intake.redcap.records import Records
from app.intake.roles import KEY, SUBJECTS, columns_wanted, key_role, roles_of
from app.language.conditions import columns_of
from app.plans.plan import Plan
from app.tables.findings import MOST_ROWS_LISTED, Finding, quoted
from app.tables.sheet import Sheet, column_in
from app.tables.trial_data import TrialData
from app.tables.values.column import among, as_arrow, entries_for

_SAMPLE = 20_000


def check_key(
    plan: Plan, tables: Sequence[Table], mapping: ColumnMapping, data: TrialData, key: Key, earlier: Key | None
) -> list[Finding]:
    key = key.spelt_as(data.subjects.index)
    findings = key.misfits(plan, data.subjects.index) + (_changes(plan, key, earlier) if earlier else [])
    if plan.own_key:
        return findings
    arms = key.table["assigned"].reindex(data.subjects.index[~data.subjects["safety_only"]]).dropna()
    sample = arms.sample(_SAMPLE, random_state=0) if len(arms) > _SAMPLE else arms
    of_clusters = list(cluster_findings(plan, data, arms))
    # A cluster is meant to predict its arm, so the advice to stop reading that column would be wrong.
    expected = columns_of(plan.subjects.cluster_column, plan.subjects.site) if plan.clusters or of_clusters else []
    arranged = arrange(plan, with_dictionary(tables, columns_wanted(plan)), mapping, [])
    findings += randomised_but_absent(plan, arranged, key, data.cutoff if data.cutoff_is_stated else None)
    return [
        *findings,
        *of_clusters,
        *_predictors(plan, arranged, mapping, _contemporaries(plan, data, sample), expected),
    ]


def _contemporaries(plan: Plan, data: TrialData, arms: pd.Series) -> list[pd.Series]:
    """Split the subjects' arms into sets within which no date can tell the arm.

    An arm that joins or closes is set beside the lasting arms' subjects of its own time.
    """
    is_lasting = ~arms.isin(plan.arm_changes)
    while_open = {arm: data.enrolled_while_open(change).loc[arms.index] for arm, change in plan.arm_changes.items()}
    return [arms[is_lasting], *(arms[(is_lasting | arms.eq(arm)) & flags] for arm, flags in while_open.items())]


def _changes(plan: Plan, key: Key, earlier: Key) -> list[Finding]:
    changed = sorted(key.differences(earlier))
    what = plan.own_key.name if plan.own_key else "assigned or actual arm"
    finding = Finding(
        blocking=False,
        prominent=True,
        subjects=tuple(changed[:MOST_ROWS_LISTED]),
        unlisted=max(0, len(changed) - MOST_ROWS_LISTED),
        problem=f"The {what} differs from that in the key before, for {quoted(changed)}.",
        remedy="The new key counts. Ask its sender why.",
    )
    return [finding] if changed else []


def _predictors(
    plan: Plan, arranged: Arrangement, mapping: ColumnMapping, sets: Sequence[pd.Series], expected: Sequence[str]
) -> Iterator[Finding]:
    used = arranged.by_section()
    subjects = [(used[role.section], role.subject, role.section) for role in roles_of(plan) if role.section in used]
    subjects += [(table, plan.subjects.id, "") for table in arranged.spare]
    everyone, done = pd.concat(sets).groupby(level=0).first(), set()
    for table, subject, section in subjects:
        keyed = as_role(plan, key_role(plan), table, mapping.get(KEY, Picked()))
        if table.file not in done and subject and column_in(keyed, subject):
            done.add(table.file)
            keyed = _by_record(plan, keyed, subject) if is_long(keyed) else keyed
            opened = {column_in(keyed, name) for name in plan.open_columns()} if section == SUBJECTS else set()
            keyed = with_plain_subjects(keyed, subject)
            sheet, passed = Sheet(keyed, plan.reading, []), {column_in(table, name) for name in expected}
            if section == SUBJECTS and not expected and (sites := _whole_sites(sheet, subject, everyone)):
                passed.add(sites)
                yield unnamed_clusters(sites, table.file)
            telling = (column for arms in sets for column in _telling_columns(plan, sheet, subject, arms))
            for column in dict.fromkeys(telling):
                yield from () if column in passed else [_warning(table.file, column, is_open=column in opened)]


def _by_record(plan: Plan, table: Table, subject: str) -> Table:
    """Give each record of a REDCap export one row: each field's last value, and what the open report reads."""
    sheet = Sheet(table, plan.reading, [])
    ids, at_events = (
        sheet.text(subject),
        [name for name in plan.open_columns() if "@" in name and column_in(table, name)],
    )
    merged = Records(sheet, subject).table([subject, *at_events])
    last = table.frame.groupby(ids).transform("last").loc[merged.frame.index]
    return replace(merged, frame=last.join(merged.frame.drop(columns=last.columns, errors="ignore")))


def _whole_sites(sheet: Sheet, subject: str, arms: pd.Series) -> str | None:
    """Find a column that is named like a site, and has one arm for each of its values."""
    ids = sheet.text(subject)
    for column in (str(name) for name in sheet.table.frame.columns if is_named_like_a_cluster(name)):
        sites = sheet.text(column).set_axis(pd.Index(ids))[~ids.duplicated().to_numpy()]
        if is_randomised_whole(sites.reindex(arms.index), arms):
            return column
    return None


def _telling_columns(plan: Plan, sheet: Sheet, subject: str, arms: pd.Series) -> Iterator[str]:
    """A subject's last row speaks for them: in a table of visits, the first is often from before treatment."""
    ids = sheet.text(subject)
    is_last = ~ids.duplicated(keep="last") & ids.notna()
    is_judged = (is_last & among(ids, arms.index)).to_numpy()
    known = {column_in(sheet.table, name) for name in (subject, *plan.secret_columns())}
    groups = pd.factorize(entries_for(ids[is_judged], arms))[0]
    if len(set(groups)) > 1:
        rows = None if is_judged.all() else pa.array(is_judged)
        for name, column in sheet.table.frame.items():
            cells = as_arrow(column) if rows is None else as_arrow(column).filter(rows)
            if name not in known and predicts(cells, groups):
                yield str(name)


def _warning(file: str, column: str, *, is_open: bool) -> Finding:
    remedy = (
        "The open report reads it. Amend the plan so that it does not, before you release a review."
        if is_open
        else "The open report does not read it. Whoever has seen this file may be unblinded."
    )
    problem = "This column predicts the arm."
    return Finding(blocking=False, prominent=is_open, file=file, column=column, problem=problem, remedy=remedy)
