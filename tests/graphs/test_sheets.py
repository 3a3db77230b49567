"""Excel workbooks and Parquet files."""

import datetime
import io
import sys

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

EDGES = [["Source", "Target", "Weight"], [1, 2.0, 0.5], [2, 3, None]]


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def parquet(**columns):
    buffer = io.BytesIO()
    pq.write_table(pa.table(columns), buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("rows", "edges"),
    [
        (EDGES, "1-2:0.5 2-3"),
        ([[], [None, "Who calls whom"], [], *([None, *row] for row in EDGES)], "1-2:0.5 2-3"),
        ([["007", 'Smith, "J"'], ["7", "007"]], '007-7 007-Smith, "J"'),
        ([[None, "a", "b", "c"], ["a", None, 2], ["b", 2, None, 3], ["c", None, 3]], "a-b:2 b-c:3"),
        ([["a", "b", "c"], ["b", "c"], ["c"]], "a-b a-c b-c"),
        ([["day", "from", "to"], [datetime.date(2020, 1, 2), "a", "b"]], "a-b"),
    ],
)
def test_a_sheet_is_read_as_any_table_is(read, rows, edges):
    found = read(workbook(one=rows))
    assert (found.edges, found.graph.graph["format"]) == (edges, "xlsx")


def test_sheets_are_picked_as_the_files_of_an_archive_are(read, refusal):
    nodes = [["Id", "Age"], [1, 30], [2, 31], [3, 32], [4, 33]]
    graph = read(workbook(Nodes=nodes, Edges=EDGES)).graph
    assert dict(graph.nodes(data="Age")) == {1: 30, 2: 31, 3: 32, 4: 33}
    months = workbook(May=EDGES, June=EDGES[:2])
    assert "--member: 'May', 'June'" in refusal(months)
    assert read(months, member="June").edges == "1-2:0.5"


def test_a_formula_with_no_value_is_not_taken_for_an_empty_cell(refusal):
    assert "formulas have no values" in refusal(workbook(one=[*EDGES, [3, 4, "=1+1"]]))


@pytest.mark.parametrize(
    ("columns", "edges"),
    [
        ({"w": [1.5, None], "dst": [2, 3], "src": [1, 2]}, "1-2:1.5 2-3"),
        ({"p": ["a", "b"], "q": ["b", "c"], "__index_level_0__": [4, 9]}, "a-b b-c"),
        ({"0": [5, 6], "1": [6, 7]}, "5-6 6-7"),
        ({"a": [0, 2], "b": [2, 0], "__index_level_0__": ["a", "b"]}, "a-b:2"),
    ],
)
def test_parquet_is_read_as_any_table_is(read, columns, edges):
    found = read(parquet(**columns))
    assert (found.edges, found.graph.graph["format"], found.warned) == (edges, "parquet", "")


@pytest.mark.parametrize("module", ["openpyxl", "pyarrow.parquet"])
def test_a_missing_library_is_named_with_the_way_to_get_it(refusal, monkeypatch, module):
    content = workbook(one=EDGES) if module == "openpyxl" else parquet(u=[1], v=[2])
    monkeypatch.setitem(sys.modules, module, None)
    assert 'pip install ".[formats]"' in refusal(content)
