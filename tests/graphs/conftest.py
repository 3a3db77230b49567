import re
import shlex
import warnings
from dataclasses import dataclass

import networkx as nx
import pytest

import graphs


@dataclass
class Loaded:
    graph: nx.Graph
    warned: str

    @property
    def edges(self):
        """The edges as one string, such as "a-b b-c:2" or "a>b"."""
        arrow = ">" if self.graph.is_directed() else "-"
        order = list if self.graph.is_directed() else sorted
        return " ".join(
            sorted(
                arrow.join(map(str, order((u, v)))) + ("" if weight is None else f":{weight}")
                for u, v, weight in self.graph.edges(data="weight")
            )
        )


@pytest.fixture
def read(tmp_path):
    """Loads text or bytes from a file whose name, by default, gives no hint."""

    def load(content, name="data", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("error")
            warnings.simplefilter("always", graphs.GraphWarning)
            graph = graphs.load(path, **options)
        return Loaded(graph, "\n".join(str(warning.message) for warning in caught))

    return load


@pytest.fixture
def refusal(read, tmp_path):
    """Returns the message that refuses a file, after checking that it names the file."""

    def message(content, name="data", **options):
        with pytest.raises(graphs.GraphError) as caught:
            read(content, name, **options)
        assert str(caught.value).startswith(str(tmp_path / name))
        return str(caught.value).removeprefix(str(tmp_path / name))

    return message


@pytest.fixture
def advice():
    """Returns each way out that a message offers, as keywords of `graphs.load`."""

    def offered(message):
        option = r"--(?:(?:no-)?header|(?:source|target|weight|format) [\w-]+)"
        for offer in re.findall(rf"{option}(?: {option})*", message):
            words, options = shlex.split(offer), {}
            while words:
                name = words.pop(0).removeprefix("--")
                if name.endswith("header"):
                    options["header"] = name == "header"
                else:
                    options[name if name == "format" else f"{name}_column"] = words.pop(0)
            yield options

    return offered
