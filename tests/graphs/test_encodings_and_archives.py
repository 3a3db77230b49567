import bz2
import gzip
import io
import lzma
import pickle
import subprocess
import sys
import tarfile
import zipfile

import networkx as nx
import pytest

import graphs
from graphs._files.compression import compress

TABLE = "Source,Target\nJosé,Zoë\nZoë,Ann\n"
EDGES = "Ann-Zoë José-Zoë"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:bz2") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


STREAMS = ["gzip", "bzip2", "xz", "zstd"]
PACKERS = {
    "zstd": lambda data: compress(data, ".zst"),
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"readme.html": "hi", "__MACOSX/._e": "x", "e.csv": data}),
    "tar": lambda data: tarred({"k/README.k": b"hi", "k/ent.k": b"1", "k/out.k": data}),
}


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_give_the_same_graph(read, encoding, ending):
    found = read(TABLE.replace("\n", ending).encode(encoding))
    assert found.edges == EDGES
    assert ("--encoding" in found.warned) == (encoding == "cp1252")


def test_another_code_page_is_named_by_an_option_or_by_xml(read):
    assert read("а б\n".encode("cp1251"), encoding="cp1251").edges == "а-б"
    xml = '<?xml version="1.0" encoding="cp1251"?><graphml><graph><node id="я"/></graph></graphml>'
    assert list(read(xml.encode("cp1251")).graph) == ["я"]


def test_mixed_encodings_are_refused(refusal):
    assert refusal(TABLE.encode() + b"Zo\xeb,Bob\n").startswith(", line 4: expected UTF-8")


@pytest.mark.parametrize("encoding", ["klingon", "zlib", "rot13"])
def test_an_unknown_encoding_is_refused(refusal, encoding):
    assert "not a known text encoding" in refusal(TABLE, encoding=encoding)


@pytest.mark.parametrize("kind", PACKERS)
def test_a_packed_file_opens_whatever_its_name(read, kind):
    assert read(PACKERS[kind](TABLE.encode())).edges == EDGES


@pytest.mark.parametrize("kind", PACKERS)
def test_a_packed_file_cut_anywhere_is_refused(refusal, kind):
    packed = PACKERS[kind](TABLE.encode())
    for size in range(10, len(packed), 7):
        assert "cut short or damaged" in refusal(packed[:size])


@pytest.mark.parametrize("kind", STREAMS)
def test_a_second_stream_is_read_or_refused_but_never_skipped(read, refusal, kind):
    first, second = PACKERS[kind](b"1 2\n"), PACKERS[kind](b"2 3\n")
    assert read(first + second).edges == "1-2 2-3"
    assert "damaged" in refusal(first + b"X" + second[1:])


def test_an_archive_of_several_graphs_asks_which(read, refusal):
    archive = zipped({"d/old_edges.csv": "Id\na\n", "d/edges.csv": TABLE})
    assert "--member: 'd/old_edges.csv', 'd/edges.csv'" in refusal(archive)
    assert read(archive, member="edges.csv").edges == EDGES
    assert refusal(archive, member="old_edges.csv").startswith(" (d/old_edges.csv), line 1")


@pytest.mark.parametrize(
    "others",
    [{"target.csv": "id,target\nAnn,1\n", "features.json": "{}"}, {"notes.txt": "By us."}],
)
@pytest.mark.parametrize("name", ["x_edges.csv", "links.tsv", "calls.csv"])
def test_the_one_obvious_graph_of_an_archive_is_read(read, name, others):
    assert read(zipped({name: TABLE, **others})).edges == EDGES


@pytest.mark.parametrize("header", ["name,age", "# name, age"])
def test_a_table_of_nodes_adds_isolated_nodes_and_attributes(read, header):
    nodes = f"{header}\nJosé,31\nZoë,7\nAnn,\nBob,2.5\n"
    found = read(zipped({"nodes.csv.gz": gzip.compress(nodes.encode()), "edges.csv": TABLE}))
    assert (found.edges, found.warned) == (EDGES, "")
    assert dict(found.graph.nodes(data="age")) == {"José": 31, "Zoë": 7, "Ann": None, "Bob": 2.5}


def test_a_table_of_other_nodes_is_refused(read, refusal):
    archive = zipped({"nodes.csv": "Id\na\n", "edges.csv": TABLE})
    assert "--member 'edges.csv'" in refusal(archive)
    assert read(archive, member="edges.csv").edges == EDGES


@pytest.mark.parametrize("kind", STREAMS)
def test_a_line_break_after_compressed_data_does_no_harm(read, kind):
    assert read(PACKERS[kind](TABLE.encode()) + b"\r\n").edges == EDGES


def test_a_python_without_lzma_opens_all_but_xz(tmp_path):
    (tmp_path / "g.xz").write_bytes(lzma.compress(b"1 2\n"))
    (tmp_path / "g.zip").write_bytes(zipped({"e": "1 2\n"}))
    program = (
        "import sys; sys.modules['_lzma'] = None; sys.modules.pop('lzma', None); import graphs;"
        "print(graphs.load('g.zip').size()); graphs.load('g.xz')"
    )
    ran = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert ran.stdout.strip() == b"1"
    assert b"GraphError: g.xz: xz files need the module lzma" in ran.stderr


def test_an_office_file_is_told_from_an_archive(refusal):
    assert "save the edges as CSV" in refusal(zipped({"[Content_Types].xml": "", "xl/w.xml": ""}))


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_is_never_opened(refusal, protocol):
    assert "pickle" in refusal(pickle.dumps(nx.path_graph(3), protocol), "g.gpickle")


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    (tmp_path / "edges.txt").touch()
    with pytest.raises(graphs.GraphError, match=r"edge\.txt: no such file.*mean edges\.txt"):
        graphs.load(tmp_path / "edge.txt")
    with pytest.raises(graphs.GraphError, match="directory"):
        graphs.load(tmp_path)
