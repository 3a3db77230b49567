import gzip
import io
import subprocess
import sys

import pytest

KEYS = ("nodes", "edges", "max_degree", "components")


def test_every_published_file_opens_with_no_options(cli, real_graphs, expected):
    assert len(expected) == 22
    for name, facts in expected.items():
        found = cli("graph", real_graphs / name, "--json").json
        assert [found[key] for key in KEYS] == [facts[key] for key in KEYS], name


@pytest.mark.slow
def test_every_published_file_is_recognised_without_its_name(cli, real_graphs, expected, pipe):
    for name, facts in expected.items():
        pipe((real_graphs / name).read_bytes())
        found = cli("graph", "-", "--json").json
        assert [found[key] for key in KEYS] == [facts[key] for key in KEYS], name


@pytest.fixture
def pipe(monkeypatch):
    return lambda data: monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


def test_json_holds_the_sizes_and_what_was_cleaned_up(cli, pipe):
    pipe(gzip.compress(b"1 2\n2 1\n2 3\n4 4\n"))
    outcome = cli("graph", "-", "--json")
    assert outcome.json == {
        "nodes": 4,
        "edges": 2,
        "max_degree": 2,
        "components": 2,
        "self_loops": 1,
        "repeated_edges": 1,
    }
    assert outcome.err == "note: standard input: dropped 1 self-loop, merged 1 repeated edge\n"


def test_the_report_is_readable_and_labels_stay_text(cli, pipe):
    pipe(b"\x1b[31mred b\n")
    outcome = cli("graph", "-")
    assert "standard input (edgelist, undirected)" in outcome.out
    assert "\\x1b[31mred" in outcome.out
    assert "\x1b" not in outcome.out + outcome.err


def test_a_graph_with_no_nodes_is_described(cli):
    assert set(cli("graph", "empty:n=0", "--json").json.values()) == {0}


def test_directed_counts_arcs_and_weak_components(cli, pipe):
    pipe(b"1 2\n2 1\n3 2\n")
    found = cli("graph", "-", "--directed", "--json").json
    assert [found[key] for key in KEYS] == [3, 3, 2, 1]


def test_a_generated_graph_is_saved_and_converted(cli, tmp_path):
    made = cli("graph", "gnp:n=30,p=0.1,seed=1", "--output", tmp_path / "g.gml", "--json").json
    converted = cli("graph", tmp_path / "g.gml", "-o", tmp_path / "g", "--output-format", "metis")
    assert "warning:" in converted.err
    assert "no labels" in converted.err
    assert cli("graph", tmp_path / "g", "--json").json == made


def test_standard_output_gets_the_graph_alone(cli):
    outcome = cli("graph", "path:n=2", "-o", "-", "--output-format", "csv")
    assert (outcome.status, outcome.out) == (0, "Source,Target,Type\n0,1,Undirected\n")


def test_the_input_is_not_overwritten(cli, tmp_path):
    (tmp_path / "g.csv").write_text("from,to,note\na,b,keep me\n")
    assert cli("graph", tmp_path / "g.csv", "--output", tmp_path / "g.csv").status == 2
    assert "keep me" in (tmp_path / "g.csv").read_text()


def test_the_options_reach_a_simulating_command(cli, pipe):
    pipe("n:a:b\n1:я:y\n2:y:y\n".encode("cp1251"))
    reading = ["--delimiter", ":", "--source", "a", "--target", "3", "--encoding", "cp1251"]
    outcome = cli("cliques", "-", "-p", "3", "--json", *reading)
    assert (outcome.json["nodes"], outcome.json["edges"]) == (2, 1)
    assert "dropped 1 self-loop" in outcome.err


def test_the_generators_are_listed(cli):
    outcome = cli("graph", "--list")
    assert outcome.status == 0
    assert "gnp:n=N,p=P" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["karat"], "Did you mean karate?"),
        (["gnp:n=5,p=2"], "between 0 and 1"),
        (["-"], "standard input, line 2: expected two nodes"),
        (["-", "--format", "dimacs"], "line 1: expected 'p edge"),
        (["karate", "--output", "no/such/folder/g.txt"], "cannot write"),
        (["karate", "--output", "g.xyz"], "--output-format"),
        (["karate", "--output-format", "csv"], "needs --output"),
        (["karate", "--output", "-", "--json"], "standard output"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(cli, pipe, arguments, complaint):
    pipe(b"1 2\n3\n")
    outcome = cli("graph", *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert complaint in outcome.err


def test_a_refusal_to_save_names_standard_output(cli):
    outcome = cli("graph", "karate", "--directed", "--output", "-", "--output-format", "metis")
    assert outcome.err.startswith("error: standard output: ")


ROADS = b"""graph { a [start=true, size=3]; b [size=1.5]; a -- b [length=5]; b -- c [length=7] }"""


@pytest.mark.parametrize("program", ["mst", "shortest-paths"])
def test_a_weighted_algorithm_warns_of_numbers_that_were_left_unread(cli, pipe, program):
    def run(*options):
        pipe(ROADS)
        outcome = cli("run", program, "-", "--json", *options)
        return outcome.json.get("total_weight") or outcome.json["max_distance"], outcome.err

    total, warning = run()
    assert total == 2
    assert "--weight length" in warning
    assert run("--weight", "length") == (12, "")
    assert run("--weight", "none") == (2, "")


def test_an_attribute_feeds_the_inputs(cli, pipe, tmp_path):
    (tmp_path / "echo.py").write_text("async def echo(node):\n    return node.input\n")

    def run(*options):
        pipe(ROADS)
        return cli("run", f"{tmp_path}/echo.py:echo", "-", "--json", "--input-attribute", *options)

    outcome = run("size")
    assert outcome.json["outputs"] == {"a": 3, "b": 1.5, "c": None}
    assert "missing for 1 node" in outcome.err
    assert run("size", "--input", "a=9").json["outputs"]["a"] == 9
    outcome = run("colour")
    assert outcome.status == 2
    assert "'start', 'size'" in outcome.err


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space as Linux does")
def test_running_out_of_memory_gives_one_line(tmp_path):
    (tmp_path / "g.clq").write_text("p edge 9000000 0\n")
    program = """if True:
        import resource, netsim_cli.commands.graph, netsim_cli.main
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 600_000_000,) * 2)
        netsim_cli.main.main(["graph", "g.clq"])
    """
    ran = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert ran.stderr == b"error: g.clq: there is not enough memory to hold this graph\n"
    assert ran.returncode == 2
