"""Files that would read as a different graph, were they taken for plain edge lists."""

import pytest

import graphs


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 ann\n2 bob\n3 cy\n#\n1 2\n2 3\n", "Trivial Graph Format"),
        ("A pp B\nB pp C\nC pd D\n", "--source 1 --target 3"),
        ("2020-01-01,ann,bob\n2020-01-02,bob,cy\n", "--source 2 --target 3"),
        ("40\n1 2\n2 3\n3 4\n", "--header skips it"),
        ('"Source,Target"\n"A,B"\n"B,C"\n', "split it into columns"),
        ("t # 0\nv 0 1\nv 1 1\ne 0 1 0\n", "gSpan"),
        ("LEDA.GRAPH\nvoid\nvoid\n2\n", "LEDA"),
        ("# a\nb 2\nc 1\n# b\nc 4\n", "LGL"),
        ("dl n = 3, format = fullmatrix\ndata:\n0 1 1\n", "UCINET DL"),
        ("0 2\n1 {}\n2 {}\n1 0\n2 0\n", "multiline adjacency list"),
        ("NAME: a\nDIMENSION: 2\nNODE_COORD_SECTION\n1 5 5\n2 7 9\n", "TSPLIB"),
        ("name,town\nAnn,Oslo\nBob,Rome\nCy,Oslo\n", "a table of nodes"),
        (",a,b,c,d,note\n" + "".join(f"{v},0,1,1,0,ok\n" for v in "abcd"), "does not belong"),
        ("time,user_a,user_b\n5,1,2\n6,2,3\nTotal,3,5\n", "seems to be no edge"),
        ("1 ann\n2 bob\n3 cy\n", "a table of nodes"),
        ("0 -> 1 -> 2\n1 -> 0 -> 2\n2 -> 0 -> 1\n", "lists the neighbours"),
        ("1 -> 2 7\n2 -> 3 9\n", "a weight or a neighbour"),
    ],
)
def test_the_refusal_names_the_cause(refusal, text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("A pp B\nB pp C\n", {"source_column": 1, "target_column": 3}, "A-B B-C"),
        ("4\n1 2\n2 3\n", {"header": True}, "1-2 2-3"),
        (",0,1\n0,5,6\n1,6,7\n", {"source_column": "0", "target_column": "1"}, "5-6 6-7"),
        (",0,1\n0,5,6\n1,6,7\n", {"source_column": "2", "target_column": "3"}, "5-6 6-7"),
    ],
)
def test_the_option_that_a_refusal_offers_works(read, text, options, edges):
    assert read(text, **options).edges == edges


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("(a) (b)\n(b) (c)\n", "(a)-(b) (b)-(c)"),
        ("# one\n1 2\n# two\n2 3\n", "1-2 2-3"),
        ("# 1\n1 2\n# 2\n2 3\n", "1-2 2-3"),
        ("a-1,b-2\nb-2,c-3\n", "a-1-b-2 b-2-c-3"),
        ("a - x,b - y\nb - y,c - z\n", "a - x-b - y b - y-c - z"),
        ("1 2 3\n2 3 4\n3 4 5\n", "1-2:3 2-3:4 3-4:5"),
        ("5 4\n4 3\n3 2\n2 1\n1 0\n", "0-1 1-2 2-3 3-4 4-5"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)-(0, 1) (0, 1)-(1, 1)"),
        ("GO:1 GO:2\nGO:2 GO:3\n", "GO:1-GO:2 GO:2-GO:3"),
        ("1 2\n2 3\n#\n3 4\n", "1-2 2-3 3-4"),
        ("ann rome likes\nbob oslo hates\n", "ann-rome bob-oslo"),
    ],
)
def test_edge_lists_that_resemble_them_are_read(read, text, edges):
    assert read(text).edges == edges


def test_a_tgf_file_with_numbers_for_labels_is_known_by_its_name(refusal):
    assert "Trivial Graph Format" in refusal("1 10\n2 20\n#\n1 2\n", "g.tgf")


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n', "a-b b-c"),
        ('"V1" "V2"\n"1" 5 6\n"2" 6 7\n', "5-6 6-7"),
        ('"from" "to" "weight"\n"1" 5 6 0.5\n"4" 6 7 2\n', "5-6:0.5 6-7:2"),
    ],
)
def test_the_row_names_of_an_r_table_are_no_nodes(read, text, edges):
    assert read(text).edges == edges


def test_times_are_no_weights_unless_the_user_says_so(read):
    text = "1 2 1082040961\n2 3 1082155839\n"
    assert read(text).edges == "1-2 2-3"
    assert read(text, weight_column=3).edges == "1-2:1082040961 2-3:1082155839"
    assert "--weight none" in read(text).warned
    assert read(text, weight_column=3).warned == read(text, weight_column="none").warned == ""


def test_an_address_is_not_fetched():
    with pytest.raises(graphs.GraphError, match="Download it first"):
        graphs.load("https://example.invalid/edges.txt")
