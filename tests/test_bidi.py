"""People's text cannot reorder the numbers beside it."""

import pytest

from app.bidi import confined, confined_in_markup
from app.spreadsheets import csv_file
from app.web.downloads import download

# Unicode's Bidi_Control property, from PropList.txt.
CONTROLS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (f"Drug{CONTROLS}: 55/156", "Drug: 55/156"),
        ("תרופה: −1.7", "תרופה\u200e: −1.7"),
        ("תרופה 55, פלצבו 40", "תרופה\u200e 55, פלצבו\u200e 40"),
        ("כאב ראש דרגה 3 חמור (2)", "כאב ראש דרגה 3 חמור\u200e (2)"),
    ],
)
def test_controls_are_dropped_and_each_phrase_is_closed_once(text, shown):
    assert confined(text) == confined(shown) == shown


def test_what_a_form_sends_back_is_left_alone():
    page = '<option value="\u202eגיל">\u202eגיל</option><textarea name="a">גיל\u202e</textarea>'
    assert confined_in_markup(page) == page.replace(">\u202eגיל<", ">גיל\u200e<")


def test_no_control_reaches_a_csv_file_or_a_files_name():
    assert csv_file([["\u202e=1+1"]]).decode("utf-8-sig") == '"\'=1+1"\r\n'
    assert download(b"", "a\u202efdp.exe").headers["content-disposition"].endswith("''afdp.exe")
