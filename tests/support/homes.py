"""A person's home page."""

from tests.support.reviews import text_of


def home_of(trial, who):
    """Return the part of a person's home page that is about this trial."""
    cards = trial.site.person(who).get("/").text.split("<section")
    return text_of(next(card for card in cards if trial.id in card))
