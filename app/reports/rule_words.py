"""A plan's rules and families in words."""

from app.document.numbers import counted, day
from app.language.families import Family
from app.plans.plan import Plan
from app.rules.base.fields import ComparisonRule
from app.rules.open import designs_of


def rules_in_words(plan: Plan) -> list[str]:
    rules = [text for design in designs_of(plan) for text in design.in_words(words_beside(plan, design.name))]
    return [*rules, *(_family(plan, name, family) for name, family in plan.families.items())]


def routine_in_words(plan: Plan) -> list[str]:
    """Describe the plan's routine reviews, if it has any."""
    if (routine := plan.routine_reviews) is None:
        return []
    *earlier, usual = routine.every_months
    waits = "".join(f"after {counted(months, 'month')}, then " for months in earlier)
    pace = f"{waits}every {'month' if usual == 1 else f'{usual} months'}"
    first = f"on {day(routine.first)}, then " if routine.first else ""
    tests = ", ".join(routine.tests).replace("-", " ")
    return [
        f"The board also holds a “{routine.name}” {first}{pace}, for as long as the trial runs. Each covers: {tests}."
        + (" The arms are shown as A and B." if routine.masked else "")
    ]


def words_beside(plan: Plan, name: str) -> list[str]:
    """Describe the rules that belong within the description of this one."""
    return [text for design in designs_of(plan) for text in design.words_beside(name)]


def _family(plan: Plan, name: str, family: Family) -> str:
    graph, labels = family.graph(), {member: _label(plan, family, member) for member in family.members}
    starts = ", ".join(f"{labels[member]} with {family.initial_level(member):g}" for member in family.members)
    sentences = [
        f"The family “{name}” shares a one-sided alpha of {family.alpha:g} by a graph (Maurer and Bretz).",
        f"Its hypotheses start as follows: {starts}.",
    ]
    for member in family.members:
        row = graph.transitions.get(member, {})
        shares = [f"{100 * share:.6g}% to {labels[target]}" for target, share in row.items() if share]
        if shares:
            sentences.append(f"If {labels[member]} is rejected, its alpha passes {' and '.join(shares)}.")
    sentences.append("A hypothesis that gains alpha has all its bounds solved again at its new level.")
    return " ".join(sentences)


def _label(plan: Plan, family: Family, member: str) -> str:
    """Return a member's endpoint, with the rule's name where two members have the same."""
    rules = plan.rules_of(ComparisonRule)
    labels = [plan.endpoints[rules[each].endpoint].label for each in family.members]
    label = plan.endpoints[rules[member].endpoint].label
    return f"“{label}”" if labels.count(label) == 1 else f"“{label}” ({member})"
