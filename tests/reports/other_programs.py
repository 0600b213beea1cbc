"""LibreOffice and Poppler, which read back what the writers wrote."""

import html
import re
import shutil
import subprocess
from dataclasses import dataclass

import pytest


@dataclass(frozen=True)
class Page:
    text: str
    off_the_page: list[str]


def run(program, *arguments):
    if shutil.which(program) is None:
        pytest.skip(f"this test needs {program} on PATH")
    return subprocess.run([program, *arguments], check=True, capture_output=True, timeout=600).stdout


def printed_by_libreoffice(files, folder):
    """Return the PDF of each file. They go in one call, since LibreOffice is slow to start."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    run("soffice", "--headless", profile, "--convert-to", "pdf", "--outdir", folder / "printed", *files)
    return [folder / "printed" / f"{file.stem}.pdf" for file in files]


def pages_of(path):
    """Read a PDF's pages with Poppler, which gives the words as they are drawn, each with its place."""
    pages = []
    for page in run("pdftotext", "-raw", "-bbox", path, "-").decode(errors="replace").split("<page ")[1:]:
        width, height = map(float, re.match(r'width="(.*?)" height="(.*?)"', page).groups())
        words = re.findall(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>', page)
        outside = [
            word
            for left, top, right, bottom, word in words
            if min(float(left), float(top)) < 0 or float(right) > width or float(bottom) > height
        ]
        pages.append(Page(html.unescape(" ".join(word[-1] for word in words)), outside))
    return pages
