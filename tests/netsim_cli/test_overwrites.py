"""No command writes over a sweep's results."""

import pytest

from tests.netsim_cli.sweeps.support import SAMPLES

CSV, JSONL = ((SAMPLES / name).read_bytes() for name in ("v1.csv", "v1.jsonl"))
SAVED = CSV.decode().replace(",", ";").encode("utf-16")


@pytest.mark.parametrize(
    ("name", "content"),
    [("r.csv", CSV), ("r.jsonl", JSONL), ("r.txt", SAVED)],
    ids=["csv", "jsonl", "spreadsheet"],
)
@pytest.mark.parametrize(
    "command",
    [
        "run bfs karate --trace",
        "cliques karate -p 3 --output",
        "decompose karate --output",
        "graph karate --output",
        "trace view run.jsonl --output",
        "plot other.csv --x n --output",
    ],
)
def test_results_are_spared(cli, tmp_path, monkeypatch, command, name, content):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_bytes(content)
    outcome = cli(*command.split(), name)
    assert (outcome.status, (tmp_path / name).read_bytes()) == (2, content)
    assert "would overwrite the results of a sweep" in outcome.err
