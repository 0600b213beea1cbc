"""How a plan shares and spends alpha, in words: its families, and each rule's own looks and spending times."""

from collections.abc import Iterator

from app.language.families import Family
from app.plans import designs
from app.plans.plan import Plan
from app.plans.rules import BoundariesRule

_UNITS = {"subjects": "subjects", "events": "events", "statistical": "units of statistical information"}


def families_in_words(plan: Plan) -> list[str]:
    return [_family(plan, name, family) for name, family in plan.families.items()]


def level_in_words(plan: Plan, name: str) -> str:
    """Return the level at which a boundaries rule tests. A family's member has none of its own."""
    rule, family = plan.rules_of(BoundariesRule)[name], plan.family_of(name)
    if family is None:
        return f"{'two' if rule.sides == 2 else 'one'}-sided {rule.alpha:g}"
    first, most = f"{family.initial_level(name):g}", f"{family.highest_level(name):g}"
    held = first if first == most else f"{'none' if first == '0' else first} at first, and at most {most}"
    return f"the one-sided alpha that it holds in its family ({held})"


def timing_in_words(plan: Plan, name: str) -> Iterator[str]:
    """Yield a sentence on a boundaries rule's own looks, and one on its spending time, where it states them."""
    rule, sequential = plan.rules_of(BoundariesRule)[name], designs.sequential(plan, name)
    if rule.looks:
        reviews = [plan.reviews[number - 1].name for number in sequential.numbers]
        looks = ", then ".join(f"{rule.looks[review]:,.10g} at “{review}”" for review in reviews)
        yield f"It has its own looks, planned in {_UNITS[sequential.unit]}: {looks}, which is its last."
    times = ", ".join(f"{time:.4g}" for time in sequential.design.spending_times or ())
    if sequential.timing == "planned":
        yield f"Efficacy's alpha is spent by the planned fractions ({times}), whatever information is reached."
    elif sequential.timing == "lesser":
        yield f"Efficacy's alpha is spent by the lesser of the planned fraction ({times}) and the one reached."
    elif sequential.timing == "stated":
        yield f"Efficacy's alpha is spent by the stated times ({times}), whatever information is reached."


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
    rules = plan.rules_of(BoundariesRule)
    labels = [plan.endpoints[rules[each].endpoint].label for each in family.members]
    label = plan.endpoints[rules[member].endpoint].label
    return f"“{label}”" if labels.count(label) == 1 else f"“{label}” ({member})"
