"""Files to save. None can run as a page."""

import re
from urllib.parse import quote

from fastapi import Response


def download(content: bytes, name: str, media_type: str = "application/octet-stream") -> Response:
    plain = re.sub(r"[^A-Za-z0-9._-]+", "-", name)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='', errors='replace')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})
