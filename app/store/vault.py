"""Encryption at rest, under a secret that the database never holds."""

import os

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

SHORTEST_SECRET = 32
_NONCE_BYTES = 12


class Vault:
    def __init__(self, secret: str) -> None:
        self._cipher = AESGCM(_derive(secret, b"interlock content", 32))
        self.secret_id = _derive(secret, b"interlock secret id", 8).hex()

    def seal(self, content: bytes, *, place: str) -> bytes:
        """`place` is authenticated, so sealed bytes that are moved to another row or label do not open."""
        nonce = os.urandom(_NONCE_BYTES)
        return nonce + self._cipher.encrypt(nonce, content, place.encode())

    def open(self, sealed: bytes, *, place: str) -> bytes:
        return self._cipher.decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], place.encode())


def _derive(secret: str, purpose: bytes, length: int) -> bytes:
    return HKDF(algorithm=SHA256(), length=length, salt=None, info=purpose).derive(secret.encode())
