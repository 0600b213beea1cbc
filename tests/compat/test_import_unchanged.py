"""A trial that was begun under the first release, and whose plan stays, goes on as if this code had held it all."""

from itertools import takewhile

import pytest

from app.compat.old_results.importing import import_results
from app.ledger.folding import Ledger
from app.reports.closed_report import closed_report
from app.reports.html import standalone_html
from tests.compat.old_chains import CHAINS, UNCHANGED, held_by_this_code, hold, loaded
from tests.compat.old_fixtures import FOLDER, imported_whole, old_results
from tests.released.comparing import value_differences
from tests.support.reviews import text_of

UPGRADES = [(name, place) for name, chain in UNCHANGED.items() for place in range(1, len(chain.reviews))]


def figures(results):
    return results.model_dump(mode="json", exclude={"ledger", "reviews"})


def whole_report(name, results):
    return text_of(standalone_html(closed_report(loaded(CHAINS[name].plan), results)))


def report(name, results):
    """The first release kept no summaries for the table of all reviews, which has a test of its own."""
    return whole_report(name, results.model_copy(update={"reviews": []})).split(". ")


def before_the_ledgers_page(sentences):
    return list(takewhile(lambda sentence: "Every look taken" not in sentence, sentences))


def accounts(ledger, *, without):
    return {
        name: {
            "looks": [look.model_dump(mode="json", exclude=without) for look in account.looks],
            "rejection": account.rejection and account.rejection.model_dump(),
            "level": vars(ledger.state.level(account)),
        }
        for name, account in ledger.state.drawn_on.items()
    }


@pytest.mark.parametrize(("name", "place"), UPGRADES)
def test_the_next_review_needs_only_the_last_results(name, place):
    expected = held_by_this_code(name)[place]
    found = hold(CHAINS[name], place, old_results(name)[place - 1])
    assert list(value_differences(figures(expected), figures(found))) == []
    if place == len(CHAINS[name].reviews) - 1:
        # The last results lack the cut-offs from before the review that they follow, and earlier Bayesian looks.
        assert before_the_ledgers_page(report(name, found)) == before_the_ledgers_page(report(name, expected))


def test_the_table_of_all_reviews_names_those_that_it_lacks():
    found = hold(CHAINS["plain"], 3, old_results("plain")[2], past=imported_whole("plain", 3))
    assert [each.name for each in found.reviews] == ["Review 3", "Review 4"]
    assert "kept no summary of “Review 1” and “Review 2”" in whole_report("plain", found)


@pytest.mark.parametrize("name", UNCHANGED)
def test_with_every_earlier_result_the_whole_report_is_the_same(name):
    place = len(CHAINS[name].reviews) - 1
    found = hold(CHAINS[name], place, old_results(name)[place - 1], past=imported_whole(name, place))
    assert report(name, found) == report(name, held_by_this_code(name)[place])


@pytest.mark.parametrize("name", UNCHANGED)
def test_a_whole_chain_gives_the_ledger_that_this_code_keeps(name):
    count = len(CHAINS[name].reviews) - 1
    kept, imported = Ledger(tuple(held_by_this_code(name)[count - 1].ledger)), imported_whole(name, count)
    assert list(value_differences(accounts(kept, without={"digest"}), accounts(imported, without={"digest"}))) == []
    assert [each.type for each in imported.events if each.type != "looks-assumed"] == [
        each.type for each in kept.events if each.type != "looks-assumed"
    ]
    assert imported.state.offered_restart == kept.state.offered_restart


@pytest.mark.parametrize("name", CHAINS)
def test_every_bound_that_a_review_used_is_on_record_as_it_was(name):
    chain = CHAINS[name]
    for count, results in enumerate(old_results(name), start=1):
        listed = [look for trail in results.closed.trails.values() for look in trail.looks if look.source == "analysed"]
        alone = [import_results([results], [loaded(text)]) for text in (chain.plan, chain.plan_at(len(chain.reviews)))]
        for ledger in (imported_whole(name, count), *alone):
            looks = [look for review in ledger.state.reviews for look in review.looks]
            assert all(look.digest is None for look in looks)
            if name != "copied":
                assert all(any(each.used == look.used for each in looks) for look in listed)


def test_every_fixture_has_its_chain():
    assert {path.name.removesuffix(".jsonl.gz") for path in FOLDER.glob("*.gz")} == set(CHAINS)
