"""Drawn chains give the same bounds, verdicts, refusals and ledger on a server as from files."""

from tests.ledger.proof.doors import BothDoors
from tests.ledger.proof.machine import run_chains


def test_the_server_and_the_command_line_agree(site, tmp_path_factory):
    def new_product():
        return BothDoors(site.new_trial(), tmp_path_factory.mktemp("chain"))

    tally = run_chains(new_product, runs=2, steps=7)
    assert tally["reviews checked"] >= 5
