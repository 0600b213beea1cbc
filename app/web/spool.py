"""Where a file waits while its request is read: out of memory, and never on disk in clear."""

import io
import os
from tempfile import SpooledTemporaryFile
from typing import Any

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

_IN_MEMORY = 1_000_000
_BLOCK = 16


class Spool(io.RawIOBase):
    """A nameless temporary file under a key that lives and dies with this object. It is written once."""

    def __init__(self, **_: Any) -> None:
        self._key = algorithms.AES(os.urandom(32))
        self._file = SpooledTemporaryFile(max_size=_IN_MEMORY)  # noqa: SIM115

    def write(self, data: Any) -> int:
        return self._file.write(self._crypt(data, self._file.tell()))

    def read(self, size: int | None = -1) -> bytes:
        position = self._file.tell()
        return self._crypt(self._file.read(-1 if size is None else size), position)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def close(self) -> None:
        self._file.close()
        super().close()

    def _crypt(self, data: bytes, position: int) -> bytes:
        """Encrypt or decrypt the bytes at this position.

        Counter mode can start at any place, and is its own inverse.
        """
        block, skipped = divmod(position, _BLOCK)
        stream = Cipher(self._key, modes.CTR(block.to_bytes(_BLOCK))).encryptor()
        stream.update(bytes(skipped))
        return stream.update(data)
