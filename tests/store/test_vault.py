import pytest
from cryptography.exceptions import InvalidTag
from hypothesis import given
from hypothesis import strategies as st

from app.store.vault import Vault
from tests.support.site import SECRET


@given(st.binary(max_size=3000), st.sampled_from([1, 2000]))
def test_whatever_is_sealed_opens_unchanged(content, times):
    vault = Vault()
    assert vault.open(vault.seal(content * times, place="here"), place="here") == content * times


def test_sealed_content_opens_only_in_its_place_and_with_its_secret():
    vault = Vault()
    sealed, keyring = vault.seal(b"27/295", place="closed"), vault.keyring(SECRET)
    assert Vault.unlocked(keyring, SECRET).open(sealed, place="closed") == b"27/295"
    for attempt in (
        lambda: vault.open(sealed, place="open"),
        lambda: Vault().open(sealed, place="closed"),
        lambda: Vault.unlocked(keyring, SECRET + "!"),
    ):
        with pytest.raises(InvalidTag):
            attempt()


def test_a_votes_length_does_not_give_it_away():
    assert len({len(Vault().seal(vote, place="here")) for vote in (b"stop", b"continue")}) == 1
