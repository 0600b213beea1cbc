"""Uploaded files as the services take them."""

import re

from fastapi import UploadFile
from starlette.formparsers import MultiPartParser

from app.intake.arrangement import Upload

_LONGEST_NAME = 120

# Starlette would write a file above 1 MB to the temporary folder, where a key would lie in clear. Zero means never.
MultiPartParser.spool_max_size = 0


def received(file: UploadFile) -> Upload:
    # Some browsers send the whole path, and the name goes into messages and reports.
    name = re.split(r"[\\/]", file.filename or "")[-1]
    return Upload("".join(filter(str.isprintable, name))[-_LONGEST_NAME:] or "file", file.file.read())
