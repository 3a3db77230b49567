import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

PATH = "1-2 2-3 3-4"
NAMES = "Ann-Bob Bob-Cy"


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1 2\n2 3\n3 4\n", PATH),
        ("1\t2\n2\t3\n3\t4", PATH),
        ("1,2\n2,3\n3,4\n", PATH),
        ("1;2\n2;3\n3;4\n", PATH),
        ("1|2\n2|3\n3|4\n", PATH),
        ("1, 2\n2, 3\n3, 4\n", PATH),
        ("  1   2\n  2   3 \n\n \n  3   4\n", PATH),
        ("1\t2\n2 3\n3\t4\n", PATH),
        ("1\t\t2\n2\t\t3\n3\t\t4\n", PATH),
        ("# a, b; c\n% more\n1 2\n#5 6\n2 3 # why\n3 4\n#end here\n", PATH),
        ("1,2,\n2,3,\n3,4,\n,,\n", PATH),
        ("1 2 likes\n2 3 knows\n3 4 likes\n", PATH),
        ("a b {'weight': 2, 'c': 1}\nb c {}\n", "a-b:2 b-c"),
        ("sep=;\n1;2\n2;3\n3;4\n", PATH),
        ("```csv\n1,2\n2,3\n3,4\n```\n", PATH),
        ("1 2 {}\n2 3 {'weight': 2, 'c': 'x y'}\n", "1-2 2-3:2"),
        ("1 2 5 1400000000\n2 3 0.5 1400000001\n", "1-2:5 2-3:0.5"),
        ("1 2\t5\n2 3\t6\n", "1-2:5 2-3:6"),
        ("1 2 0,5\n2 3 1,5\n", "1-2:0.5 2-3:1.5"),
        ("a;b;1,5\nb;c;2,25\n", "a-b:1.5 b-c:2.25"),
        ("a,b,3\nb,c,\n", "a-b:3 b-c"),
        ("a\tb\t\nb\tc\t4\n", "a-b b-c:4"),
        ("Ann,Bob\nBob,Cy\n", NAMES),
        ("u v\nv w\n", "u-v v-w"),
        ("node1,node2\nnode2,node3\n", "node1-node2 node2-node3"),
        ("source a\na target\nsource target\n", "a-source a-target source-target"),
        ("c d\np c\ne p\n", "c-d c-p e-p"),
        ("source,target\n#a,#b\n#b,#c\n", "#a-#b #b-#c"),
        ("C# F#\nF# Go\n", "C#-F# F#-Go"),
        ("#a,#b\nc,#a\nc,#b\n", "#a-#b #a-c #b-c"),
        ("Ann Lee\tBob\nBob\tSmith, J\n", "Ann Lee-Bob Bob-Smith, J"),
        ('"Smith, J",Bob\nBob,"say ""hi"""\n', 'Bob-Smith, J Bob-say "hi"'),
        ('"New York" Boston\nBoston "St Paul"\n', "Boston-New York Boston-St Paul"),
        ("Source,Target\nAnn,Bob\nBob,Cy\n", NAMES),
        (" SOURCE ; target \r\nAnn;Bob\r\n;\r\nBob ; Cy\r\n", NAMES),
        ("from to\nAnn Bob\nBob Cy\n", NAMES),
        ("node_1,node_2\n1,2\n2,3\n3,4\n", PATH),
        ("u,v\n1,2\n2,3\n3,4\n", PATH),
        ('"","from","to"\n"1","Ann","Bob"\n"2","Bob","Cy"\n', NAMES),
        ("Weight,Target,Source\n2,Bob,Ann\n,Cy,Bob\n", "Ann-Bob:2 Bob-Cy"),
        ("source,target,year,kind\nAnn,Bob,1999,x\nBob,Cy\n", NAMES),
        ("source,target\nAnn,Bob\nsource,target\nBob,Cy\n", NAMES),
        ("4 3\n1 2 1\n2 3 1\n3 4 1\n", "1-2:1 2-3:1 3-4:1"),
        ("4\n1 2\n2 3\n3 4\n", PATH),
        ("3 2\nAnn Bob\nBob Cy\n", NAMES),
        ("| from | to |\n|---|---|\n| Ann | Bob |\n| Bob | Cy |\n", NAMES),
        ("# u, v, year, weight,\n1,2,7,5,\n2,3,8,6,\n", "1-2:5 2-3:6"),
        ("# u v year weight\n1 2 1999 5\n2 3 2001 6\n", "1-2:5 2-3:6"),
        ("source,target,type\nAnn,Bob,1\nBob,Cy,2\n", NAMES),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "a-b b-c"),
        (",c,a,b\na,,,2\nb,3,2,\nc,,,3\n", "a-b:2 b-c:3"),
        (",a,b,c\na,0\nb,2,0\nc,inf,3,0\n", "a-b:2 b-c:3"),
        (";a;b;c\na;0;0,5;0\nb;0,5;0;2\nc;0;2;0\n", "a-b:0.5 b-c:2"),
        ("0 1 1\n1 0 0\n1 0 0\n", "0-1 0-2"),
        ("1\t2,3\n2\t1,4\n3\t1\n4\t2\n", "1-2 1-3 2-4"),
        ("   source  target\n0       1       2\n1       2       3\n2       3       4\n", PATH),
        ("source,1,2,3\ntarget,2,3,4\n", PATH),
        ("source,target\n#ai,ml\nml,Target\n", "#ai-ml Target-ml"),
    ],
)
def test_a_table_opens_with_no_options(read, text, edges):
    found = read(text)
    assert (found.edges, found.warned) == (edges, "")


@pytest.mark.parametrize(
    ("text", "edges", "warning"),
    [
        ("Who knows whom\n\nSource,Target\nAnn,Bob\nBob,Cy\n", NAMES, "title"),
        ("Links,\nMay 2020,\nSource,Target\nAnn,Bob\nBob,Cy\n", NAMES, "title"),
        ("Flights from A to B\nfrom to\nAnn Bob\nBob Cy\n", NAMES, "title"),
        ("Who knows whom,\nAnn,Bob\nBob,Cy\n", NAMES, "title"),
        ("Calls\n\nwho,whom,n\nAnn,Bob,2\nBob,Cy,3\n", "Ann-Bob:2 Bob-Cy:3", "title"),
        ("0 1\n1 2\nfoo bar\n", "0-1 1-2 bar-foo", "but for 'foo'"),
        ("My road network\n1 2\n2 3\n3 4\n", PATH, "header"),
        ("caller,callee\n1,2\n2,3\n3,4\n", PATH, "--no-header"),
        ("who,whom,times\nAnn,Bob,2\nBob,Cy,3\n", "Ann-Bob:2 Bob-Cy:3", "--no-header"),
        ("who,whom\nAnn,Bob\nBob,Cy\n", NAMES, "--no-header"),
        ("Di,Ed\nAnn,Bob\nBob,Cy\n", NAMES + " Di-Ed", "pass --header"),
        ("4 5\n1 2\n2 3\n1 4\n1 3\n2 4\n", "1-2 1-3 1-4 2-3 2-4", "read as counts"),
        ("1 2\n2 3\n3 4\n9\n", PATH, "isolated nodes: '9'"),
        ("1 2 5\n2 3\n3 4 1\n", "1-2:5 2-3 3-4:1", "line 2"),
        ("1 2\n2 3\n3 x\n", "1-2 2-3 3-x", "but for 'x'"),
        ("1,2\n2,1.2E+11\n", "1-2 1.2E+11-2", "reformatted"),
        ("a,b,NA\nb,c,2\n", "a-b b-c:2", "have none"),
        ("from,to\n#N/A,2\n2,3\n", "#N/A-2 2-3", "spreadsheet error"),
        ("Zo\u00eb a\na Zoe\u0308\n", "Zoe\u0308-a Zo\u00eb-a", "look alike"),
        ('from,to\n"a,b\nc",d\n', "a,b\nc-d", "spans lines"),
        ("a,b,x;y\nb,c,y;z\n", "a-b b-c", "--source"),
        ("1 2 likes\n2 3 knows well\n3 4\n", PATH, "line 2"),
        ("a b 3\nb a 2\n", "a-b:2", "least"),
        ("source,target\nint,int\n1,2\n2,3\n3,4\n", PATH, "row of units"),
        ("from,to,km\n,,[km]\n1,2,5\n2,3,6\n3,4,7\n", "1-2:5 2-3:6 3-4:7", "row of units"),
        ("from,to\n(name),(name)\nAnn,Bob\nBob,Cy\n", NAMES, "row of units"),
        ("from,to,weight\nwho,whom,kg\nAnn,Bob,2\nBob,Cy,3\n", "Ann-Bob:2 Bob-Cy:3", "units"),
        ("hero,foe,mass\n-,-,kg\nAnn,Bob,2\nBob,Cy,3\n", "Ann-Bob:2 Bob-Cy:3", "units"),
        ("from,to\nx,y\n1,2\n2,3\n3,4\n", PATH + " x-y", "but for 'x'"),
        ("4 2\n1 2\n2 3\n", "1-2 2-3 2-4", "pass --header"),
        ("1\n4 5\n1 2\n2 3\n1 4\n1 3\n2 4\n", "1-2 1-3 1-4 2-3 2-4", "read as counts"),
        ("0,1\n5,6\n6,7\n7,8\n8,9\n9,5\n", "0-1 5-6 5-9 6-7 7-8 8-9", "pass --header"),
        ("1 2 0\n2 3 7\n1 2 9\n3 4 30\n2 3 31\n1 2 55\n", PATH, "looks like times"),
        ("a x\nb y\nc x\nd y\ne x\nf x\ng y\nh y\n", "a-x b-y c-x d-y e-x f-x g-y h-y", "classes"),
    ],
)
def test_a_guess_comes_with_a_warning(read, text, edges, warning):
    found = read(text)
    assert found.edges == edges
    assert warning in found.warned


@pytest.mark.parametrize(
    ("text", "complaint", "options", "edges"),
    [
        (
            "id,who,whom\n1,a,b\n2,b,c\n",
            "--source",
            {"source_column": "who", "target_column": "WHOM"},
            "a-b b-c",
        ),
        ("4 3\n1 2\n2 3\n2 4\n", "--header", {"header": True}, "1-2 2-3 2-4"),
        ("4 3\n1 2\n2 3\n2 4\n", "--no-header", {"header": False}, "1-2 2-3 2-4 3-4"),
        (
            "1 2 3 4\n2 3\n3 4 1\n",
            "--source 1",
            {"source_column": 1, "weight_column": "none"},
            PATH,
        ),
        ("4 9\n1 2 1\n2 3 1\n3 4 1\n", "--header", {"header": True, "weight_column": "none"}, PATH),
        ("a,b;c\nd,e;f\n", "--delimiter", {"delimiter": ";"}, "a,b-c d,e-f"),
        ("a b\n#c a\n", "--comments", {"comments": False}, "#c-a a-b"),
        ("a b\n#c a\n", "--comments", {"comments": True}, "a-b"),
        ("#a #b\n", "--no-comments", {"comments": False}, "#a-#b"),
        ("a;b;1,200\nb;c;3\n", "thousands", {"weight_column": "none"}, "a-b b-c"),
        ("from,to,weight,km\na,b,heavy,3\n", "--weight", {"weight_column": "km"}, "a-b:3"),
        ("3 3\n2 3\n1 3\n1 2\n", "--format metis", {"format": "edgelist"}, "1-2 1-3 2-3"),
        ("# Nodes: 4 Edges: 3\n1 2\n2 3\n", "cut short", {"format": "edgelist"}, "1-2 2-3"),
    ],
)
def test_an_unclear_table_names_the_option_that_settles_it(
    read, refusal, text, complaint, options, edges
):
    assert complaint in refusal(text)
    assert read(text, **options).edges == edges


@pytest.mark.parametrize(
    ("text", "line", "complaint"),
    [
        ("1 2\n3\n4 5\n", 2, "expected two nodes"),
        ("1 2\n2 3\n4", 3, "expected two nodes"),
        ("1 2 5\n2 3 6\n3 4", 3, "cut short"),
        ("1\t2\t5\n2\t\t6\n", 2, "expected two nodes"),
        ("source,target\na,b\nc,\n", 3, "expected two nodes"),
        ("source,target\na,b\nSmith, J,c\n", 3, "in quotes"),
        ('source,target\na,b\n"c,d\ne,f\n', 3, "quote"),
        ("a b\nNew York b\n", 2, "Quote labels"),
        ("a,b,1\nb,c,2\nc,d,1e999\n", 3, "finite"),
        ("a;b;1,5\nb;c;1.200\n", 2, "thousands"),
        ("source,target\n", 1, "expected edges"),
        ("Id,Label\n1,Ann\n2,Bob\n", 1, "unclear which"),
        ("1 0 1\n0 1 1\n1 1 0\n0 1 0\n", 1, "two kinds of node"),
    ],
)
def test_a_bad_table_gives_the_line_and_what_was_expected(refusal, text, line, complaint):
    message = refusal(text)
    assert message.startswith(f", line {line}: ")
    assert complaint in message


def test_a_row_like_units_is_data_under_a_stated_header(read):
    assert read("from,to\nid,name\na,b\n", header=True).edges == "a-b id-name"


def test_a_count_of_the_edges_adds_no_nodes(read):
    graph = nx.petersen_graph()
    found = read("15\n" + "".join(f"{u} {v}\n" for u, v in graph.edges))
    assert found.graph.adj == graph.adj
    assert "count of edges" in found.warned


def test_a_rating_and_its_time_are_not_taken_for_the_ends(read):
    rows = [(at * at % 7, at * 5 % 11, at % 5 + 1, 881250949 + at) for at in range(200)]
    graph = read("".join(" ".join(map(str, row)) + "\n" for row in rows)).graph
    assert {*map(frozenset, graph.edges)} == {frozenset(r[:2]) for r in rows if r[0] != r[1]}


def test_an_unknown_column_lists_the_known_ones(refusal):
    assert "'from', 'to'" in refusal("from,to\na,b\n", source_column="form")


def test_labels_are_integers_only_if_that_changes_none(read):
    assert set(read("7 8\n8 -1\n").graph) == {7, 8, -1}
    assert set(read("7 007\n007 +7\n").graph) == {"7", "007", "+7"}
    assert set(read(f"1 {2**70}\n").graph) == {1, 2**70}
    assert set(read(f"1 {10**17}\n").graph) == {1, 10**17}


def test_loops_and_repeats_are_counted_and_their_nodes_stay(read):
    graph = read("1 2\n2 1\n1 2\n3 3\n").graph
    assert (set(graph), graph.graph["self_loops"], graph.graph["repeated_edges"]) == (
        {1, 2, 3},
        1,
        2,
    )
    assert read("1 2\n2 1\n1 2\n3 3\n", directed=True).graph.graph["repeated_edges"] == 1


def test_directions_are_kept_only_when_asked_for(read):
    text = "Source,Target,Type\nb,a,Directed\nb,c,Undirected\n"
    assert read(text).edges == "a-b b-c"
    assert read(text).graph.graph["directions_dropped"]
    assert read(text, directed=True).edges == "b>a b>c c>b"
    assert read("2 1\n", directed=True).edges == "2>1"


def test_a_late_label_in_a_long_file_of_integers_is_not_lost(read):
    graph = read("".join(f"{i} {i + 1}\n" for i in range(20_000)) + "007 7\nx 7\n").graph
    assert graph.number_of_edges() == 20_002
    assert graph.has_edge("007", "7")


@settings(max_examples=60)
@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(10, 19), st.integers(2, 4)), min_size=4),
    st.sampled_from(["", "n"]),
    st.sampled_from(" \t,;"),
    st.booleans(),
)
def test_the_graph_is_the_one_that_networkx_builds_from_the_rows(read, rows, prefix, gap, directed):
    rows = [(v, u, w) if (u + w) % 2 else (u, v, w) for u, v, w in rows]
    rows = [(f"{prefix}{u}", f"{prefix}{v}", w) if prefix else (u, v, w) for u, v, w in rows]
    graph = read("".join(gap.join(map(str, row)) + "\n" for row in rows), directed=directed).graph
    expected = nx.DiGraph() if directed else nx.Graph()
    expected.add_weighted_edges_from(sorted(rows, key=lambda row: -row[2]))
    assert graph.adj == expected.adj
    back = graph.pred if directed else graph.adj
    assert all(back[v][u] is data for u, v, data in graph.edges(data=True))
    assert sum(map(len, back.values())) == sum(map(len, graph.adj.values()))
