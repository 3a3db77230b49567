"""From the names that programs use, ids and ports, to the page's nodes.

The viewer knows a node by its index: its place in `Header.labels`, whatever its id.
"""

from netsim.trace import Header


class Names:
    """Reads the ids and ports in a node's output."""

    def __init__(self, header: Header) -> None:
        self._header = header
        ids = {} if header.id_kind == "anonymous" else header.ids
        self._by_id = {name: header.indexes[label] for label, name in ids.items()}
        self._ports: dict[int, dict[int, int]] = {}  # Filled as nodes are asked about.

    def node(self, name: int) -> int:
        """Return the index of the node whose id is `name`, or -1."""
        return self._by_id.get(name, -1)

    def neighbor(self, node: int, name: int) -> int:
        """Return the index of the node that `node` sends to as `name`, or -1."""
        header = self._header
        if header.ports is None:
            return self.node(name)
        behind = header.ports[header.labels[node]]
        return header.indexes[behind[name]] if 0 <= name < len(behind) else -1

    def port(self, node: int, neighbor: int) -> int:
        """Return the port by which `node` knows `neighbor`, or -1."""
        header = self._header
        if header.ports is None:
            return -1
        if node not in self._ports:
            behind = header.ports[header.labels[node]]
            self._ports[node] = {header.indexes[label]: port for port, label in enumerate(behind)}
        return self._ports[node].get(neighbor, -1)
