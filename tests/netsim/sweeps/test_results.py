import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from netsim import OptionError
from netsim._io.cells import one_line
from netsim.sweeps import read_results
from netsim.sweeps.rows.formats import Csv, from_text, to_text
from netsim.sweeps.rows.results import open_results, series_of, stamp

STAMP = stamp("runs", "files")
ROWS = [
    {"name": 'é, "quoted"', "gain": -1.5, "error": None},
    {"name": "=A1", "gain": 2, "error": "x"},
]
BOTH = pytest.mark.parametrize("name", ["rows.csv", "rows.jsonl"])


def complete(path, rows=ROWS, spec=STAMP):
    with open_results(path, [series_of(spec)]) as results:
        finished = {row["run"] for row in results.table.rows}
        for run, row in enumerate(rows):
            if run not in finished:
                results.add({"spec": spec, "run": run, **row})
        results.repair()
    return path.read_bytes()


@given(st.text(st.sampled_from("=+-@'\"\t\r\n ,;a1") | st.characters()))
def test_text_is_never_a_formula_and_comes_back(text):
    line = Csv().line(["a", "b"], {"a": f"{text}!", "b": 1})
    [[cell, _]] = csv.reader(io.StringIO(line, newline=""))
    assert cell.lstrip()[0] not in "=+-@"
    assert len(line.splitlines()) == 1
    assert from_text(cell) == one_line(f"{text}!")


@given(st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False))
def test_other_cells_are_bare_and_keep_their_type(cell):
    assert "'" not in to_text(cell)
    assert repr(from_text(to_text(cell))) == repr(cell)


@pytest.mark.parametrize("text", ["007", "1_000", "nan", "-5", "1e5", "'a"])
def test_labels_that_resemble_numbers_stay_text(text):
    assert from_text(to_text(text)) == text


@BOTH
def test_a_file_cut_at_any_byte_is_completed(tmp_path, name, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda file: None)
    path = tmp_path / name
    whole = complete(path)
    for size in range(len(whole)):
        path.write_bytes(whole[:size])
        assert complete(path) == whole, size
    path.write_bytes(whole + whole[-9:-3])
    assert len(read_results(path).rows) == 2
    assert complete(path) == whole
    assert [file.name for file in tmp_path.iterdir()] == [name]


def test_a_later_row_may_bring_new_columns(tmp_path):
    long = "x" * 200_000
    complete(tmp_path / "r.csv", [{"n": 1, "error": "no"}, {"n": 2, "=size": long, "error": None}])
    assert (tmp_path / "r.csv").read_text().splitlines() == [
        "spec,run,n,'=size,error",
        f"{STAMP},0,1,,no",
        f"{STAMP},1,2,{long},",
    ]
    assert read_results(tmp_path / "r.csv").rows[1]["=size"] == long


def test_a_file_saved_by_a_spreadsheet_resumes(tmp_path):
    path = tmp_path / "rows.csv"
    path.write_bytes(b"\xef\xbb\xbf" + complete(path, ROWS[:1]).replace(b"\n", b"\r\n"))
    complete(path)
    assert read_results(path).rows == [{"spec": STAMP, "run": i} | r for i, r in enumerate(ROWS)]


@BOTH
def test_results_of_a_newer_format_are_left_alone(tmp_path, name):
    theirs = complete(tmp_path / name, spec="v3-a-b")
    for use in (complete, read_results):
        with pytest.raises(OptionError, match="version 3: upgrade netsim"):
            use(tmp_path / name)
    assert (tmp_path / name).read_bytes() == theirs


@BOTH
def test_another_sweeps_only_row_is_not_taken_for_a_torn_one(tmp_path, name):
    theirs = complete(tmp_path / name, ROWS[:1], stamp("other", 0)).rstrip()
    (tmp_path / name).write_bytes(theirs)
    with pytest.raises(OptionError, match="choose another output"):
        complete(tmp_path / name)
    assert (tmp_path / name).read_bytes() == theirs


def test_a_file_in_a_spreadsheets_own_dialect_is_not_written_to(tmp_path):
    saved = complete(tmp_path / "r.csv").replace(b",", b";")
    (tmp_path / "r.csv").write_bytes(saved)
    with pytest.raises(OptionError, match="plotted but not resumed"):
        complete(tmp_path / "r.csv")
    assert (tmp_path / "r.csv").read_bytes() == saved


@BOTH
@pytest.mark.parametrize(
    "content",
    [
        b"my notes",
        b"a,b\n",
        b"a,b\n1,2\n",
        b'{"a": 1}\n',
        b'{"a": 1}',
        b"\xff\n",
        b"spec,run\n1,2\n",
    ],
)
def test_a_file_that_is_no_sweeps_is_left_alone(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(OptionError, match="not a sweep's results"):
        complete(tmp_path / name)
    assert (tmp_path / name).read_bytes() == content


@BOTH
def test_damage_in_the_middle_is_reported_with_its_line(tmp_path, name):
    lines = complete(tmp_path / name).splitlines(keepends=True)
    (tmp_path / name).write_bytes(b"".join([lines[0], b"junk\n", *lines[1:]]))
    with pytest.raises(OptionError, match="line 2: expected"):
        complete(tmp_path / name)


def test_one_writer_at_a_time_under_any_name(tmp_path):
    path, link = tmp_path / "rows.csv", tmp_path / "link.csv"
    link.symlink_to(path)
    with open_results(path, []), pytest.raises(OptionError, match="another sweep"):
        complete(link)
    assert complete(link) == path.read_bytes()
    assert link.is_symlink()
