"""Results that a spreadsheet has saved again read as the same numbers."""

import pytest

from netsim import OptionError
from netsim.sweeps import read_results

ROWS = [
    {"spec": "v2-a-0", "run": 0, "cut": "é", "p": 0.125, "bits": 34047, "ok": True, "seconds": 0.5},
    {"spec": "v2-a-1", "run": 1, "cut": "0,1", "p": 1e-05, "bits": -7, "ok": False, "seconds": 2},
]
HEADER = "spec;run;cut;p;bits;ok;seconds"
GERMAN = f"{HEADER}\r\nv2-a-0;0;é;0,125;34047;WAHR;0,5\r\nv2-a-1;1;0,1;1,00E-05;-7;FALSCH;2\r\n"
ENGLISH = (
    f"{HEADER.replace(';', ',')}\n"
    'v2-a-0,0,é,0.125,"34,047",TRUE,0.5\nv2-a-1,1,"0,1",1.00E-05,-7,FALSE,2'
)


@pytest.mark.parametrize(
    "content",
    [
        GERMAN.encode("utf-8-sig"),
        GERMAN.encode("cp1252"),
        GERMAN.replace(";", "\t").encode("utf-16"),
        GERMAN.replace("34047", "34.047").encode(),
        GERMAN.replace("34047", "34\u202f047").replace("WAHR", "VRAI").encode(),
        GERMAN.replace("\r\n", "\r").encode(),
        GERMAN.replace("\r\n", ";;\r\n;;;;;;;;\r\n").encode(),
        f"sep=;\n{GERMAN}".encode(),
        f"My results, May;;;;;;\n\n{GERMAN}".encode(),
        ENGLISH.encode(),
        ENGLISH.replace("0.125", '"0,125"')
        .replace("0.5", '"0,5"')
        .replace('"34,047"', "34047")
        .replace("1.00E", "1E")
        .encode(),
        f"{ENGLISH}\nv2-a-2,2,é".encode()[:-1],
    ],
    ids=range(12),
)
def test_each_dialect_gives_the_same_rows(tmp_path, content):
    (tmp_path / "r.csv").write_bytes(content)
    assert read_results(tmp_path / "r.csv").rows == ROWS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"n;bits\n1;1.234\n", "cannot tell whether the mark in 1.234"),
        (b"n,bits\n1,2,3\n", "line 2: expected 2 cells, found 3"),
        (b"spec,run,n\nv2-a-b,0,4\nTotal,0,4\n", "line 3: this is not the row of a run"),
        (b"PK\x03\x04", "save its sheet as CSV"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, content, message):
    (tmp_path / "r.csv").write_bytes(content)
    with pytest.raises(OptionError, match=message):
        read_results(tmp_path / "r.csv")
