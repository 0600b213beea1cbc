"""Finding what the first page of the closed report says of one hypothesis."""

from tests.ledger.proof.hypotheses import steps_of


def _label(review, name):
    rule = review.plan.get("rules", {}).get(name)
    if rule is None:
        return None
    label = review.plan["endpoints"][rule["endpoint"]]["label"]
    return f"{label} ({review.hypotheses[name].arm})" if len(review.plan["arms"]) > 2 else label


def has_label_to_itself(review, name):
    label, own = _label(review, name), review.hypotheses[name]
    return label and all(each == own for other, each in review.hypotheses.items() if _label(review, other) == label)


def _first_page(review):
    return [block for block in review.report.sections[0].blocks if block.type == "verdict"]


def verdicts_on(review, name):
    return [each for each in _first_page(review) if each.headline.startswith(f"{_label(review, name)}:")]


def has_verdict(review, name):
    closed = review.results.closed
    is_step = name in steps_of(review.plan) and review.results.supporting.found and review.account(name).rejection
    is_pair = closed.diagnostic and (review.account(name).rejection or closed.diagnostic.pairs[0].name == name)
    return name in closed.boundaries or name in closed.bayesian or is_pair or is_step


def first_page_text(review):
    return " ".join(sentence for verdict in _first_page(review) for sentence in verdict.sentences)


def said_of(review, name):
    """Give the sentences of a rule's own verdict. Steps and pairs share theirs, so for them it is the first page."""
    said = " ".join(sentence for verdict in verdicts_on(review, name) for sentence in verdict.sentences)
    return first_page_text(review) if not said or "The caution above" in said else said
