"""How well the trial is run: visits, backlogs, and the sites' reporting of adverse events."""

from collections.abc import Iterator

from app.analysis.lists import names
from app.analysis.supporting.displays import Attendance, Backlog, Queue, SiteEvents, SiteReporting, VisitsDue
from app.document.answers import AnalysisSection
from app.document.blocks import Block, Column, Details, Paragraph, Row, RowStyle, Table, Verdict, row, words
from app.document.columns import arm_columns, in_order
from app.document.counts import by_arm, in_cells, offering
from app.document.numbers import counted, fixed, listed, out_of, p_value, reasons, share, whole
from app.document.selections import Offer, Selection
from app.plans.analyses.conduct import BacklogAnalysis, SiteReportingAnalysis, VisitsDueAnalysis
from app.plans.plan import Plan

_MOST_NAMED = 5


def visits_due(plan: Plan, analysis: VisitsDueAnalysis, found: VisitsDue) -> AnalysisSection:
    visits = names.analysis(plan, analysis).rows

    def line(each: Attendance, which: Selection, style: RowStyle = "") -> Row:
        pairs = zip(in_order(each.done), in_order(each.due), strict=True)
        found = row(each.name, *(out_of(done, due) if due else "None due" for done, due in pairs), style=style)
        return by_arm(found, each.due.arms, which.flagged("is_done"), of=which)

    when = f"{counted(analysis.grace_days, 'day')} after its day" if analysis.grace_days else "on its day"
    gone = "died or left the trial" if analysis.until else "died"
    notes = [f"Done, of those due. A visit is due {when}, unless the subject had {gone} by then."]
    notes += [f"No row has the visit “{each}”. Check that plan and data spell it alike." for each in found.unseen]
    title = f"{analysis.title} ({found.population})"
    rows = [line(found.overall, visits, "group"), *(line(each, visits.where(visit=each.name)) for each in found.visits)]
    blocks: list[Block] = [
        Table(title=title, columns=[words("Visit"), *arm_columns(found.overall.due)], rows=rows, notes=notes)
    ]
    if len(found.sites) > 1:
        columns = [words("Site"), Column(name="Done, of those due")]
        rows = [line(each, visits.where(site=each.name)) for each in found.sites]
        table = Table(title=f"By site: {title}", columns=columns, rows=rows, notes=["The lowest share comes first."])
        blocks.append(Details(summary=counted(len(found.sites), "site"), blocks=[table]))
    return AnalysisSection(analysis.title, lambda: blocks)


def backlog(plan: Plan, analysis: BacklogAnalysis, found: Backlog) -> AnalysisSection:
    items = names.analysis(plan, analysis).rows

    def line(each: Queue, which: Selection, style: RowStyle = "") -> Row:
        waiting = map(out_of, in_order(each.outstanding), in_order(each.items))
        longest = "" if each.longest is None else whole(each.longest)
        found = row(each.name, *waiting, share(each.overdue.total, each.items.total), longest, style=style)
        found = by_arm(found, each.items.arms, which.flagged("is_outstanding"), of=which)
        return in_cells(found, {len(found.cells) - 2: None}, which.flagged("is_overdue"))

    def table(title: str, first: str, rows: list[Row], like: Queue) -> Table:
        ages = [Column(name="Overdue", note=f"over {counted(analysis.overdue_days, 'day')}")]
        ages.append(Column(name="Longest wait", note="days"))
        columns = [words(first), *arm_columns(like.items, lambda _: "outstanding"), *ages]
        notes = ["Each share is of the items that had arisen by the cut-off."]
        notes += [f"With no date, and so never overdue: {counted(found.undated, 'item')}."] if found.undated else []
        return Table(title=f"{title} ({found.population})", columns=columns, rows=rows, notes=notes)

    rows = [line(found.overall, items, "group" if found.parts else "")]
    rows += [line(each, items.where(part=each.name)) for each in found.parts]
    blocks: list[Block] = [table(analysis.title, "Items", rows, found.overall)]
    if len(found.sites) > 1:
        rows = [line(each, items.where(site=each.name)) for each in found.sites]
        by_site = table(f"By site: {analysis.title}", "Site", rows, found.sites[0])
        blocks.append(Details(summary=counted(len(found.sites), "site"), blocks=[by_site]))
    return AnalysisSection(analysis.title, lambda: blocks)


def low_reporting(found: SiteReporting, subjects: Selection) -> Iterator[Verdict]:
    if flagged := [each for each in found.sites if each.is_flagged]:
        named = [f"{s.name} ({s.events:,}, against {fixed(s.expected, 1)} expected)" for s in flagged[:_MOST_NAMED]]
        named += [f"{len(flagged) - _MOST_NAMED:,} more"] if flagged[_MOST_NAMED:] else []
        verdict = Verdict(
            tone="notice",
            headline=f"{counted(len(flagged), 'site')} may be reporting too few adverse events",
            sentences=[f"{listed(named)}. This is a screen: sites also differ in their subjects."],
        )
        offers = (
            Offer(f"The subjects of {each.name}", subjects.where(site=each.name)) for each in flagged[:_MOST_NAMED]
        )
        yield offering(verdict, *offers)


def site_reporting(plan: Plan, analysis: SiteReportingAnalysis, found: SiteReporting) -> AnalysisSection:
    subjects, events = names.analysis(plan, analysis, "subjects"), names.analysis(plan, analysis).rows

    def line(site: SiteEvents) -> Row:
        figures = (whole(site.subjects), fixed(site.years, 1), whole(site.events), fixed(site.expected, 1))
        found = row(site.name, *figures, p_value(site.p), style="flagged" if site.is_flagged else "")
        found = in_cells(found, {1: None}, subjects.where(site=site.name))
        return in_cells(found, {3: None}, events.where(site=site.name))

    notes = [
        "Expected events follow from the other sites' rate. p is the chance of so few, by a negative binomial count "
        f"with the other subjects' dispersion. A site is flagged if p is within {analysis.alpha:g} divided by the "
        f"{counted(len(found.sites), 'site')}.",
        *([f"Left out, with no site or time at risk: {counted(found.untimed, 'subject')}."] if found.untimed else []),
        *reasons(each.p for each in found.sites),
    ]
    headings = ("Subjects", "Years at risk", "Events", "Expected")
    table = Table(
        title=f"{analysis.title} ({found.population})",
        columns=[words("Site"), *(Column(name=name) for name in headings), Column(name="p", note="one-sided")],
        rows=list(map(line, found.sites)),
        notes=notes,
    )
    is_judged = any(isinstance(each.p, float) for each in found.sites)
    calm = "No site stands out as reporting too few events." if is_judged else "The sites cannot yet be compared."
    blocks: list[Block] = [*low_reporting(found, subjects)] or [Paragraph(text=calm)]
    blocks += [Details(summary=counted(len(found.sites), "site"), blocks=[table])] if found.sites else []
    return AnalysisSection(analysis.title, lambda: blocks)
