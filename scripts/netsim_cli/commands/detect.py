"""netsim detect: subgraph-freeness testing."""

import textwrap
from decimal import ROUND_UP, Context
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import networkx as nx
import typer

import graphs
import netsim
from netsim_cli.catalog import CATALOG
from netsim_cli.early_stop import both_figures
from netsim_cli.failures import InputError
from netsim_cli.labels import find_label
from netsim_cli.patterns import is_spelled_out
from netsim_cli.report import Report
from netsim_cli.simulation import Simulation
from netsim_cli.terminal import counted
from protocols import Detection, Verdict, detect_subgraph

_PATTERN_HELP = (
    "A name (triangle, C5, K4, P6, K2,3, star, diamond, house, wheel, ...), an edge list such as "
    "0-1,1-2,2-0, or a graph file."
)
_ALGORITHMS = [entry.name for entry in CATALOG if entry.command == "detect"]
_ALGORITHM_HELP = f"One of {', '.join(_ALGORITHMS)}. Default: picked from the pattern."


@Simulation
async def command(
    graph: "nx.Graph[Any]",
    options: netsim.Options,
    pattern: Annotated[str, typer.Option(metavar="H", help=_PATTERN_HELP)],
    eps: Annotated[
        float, typer.Option(help="Catch graphs that must lose this share of edges to be H-free.")
    ] = 0.1,
    confidence: Annotated[float, typer.Option(help="The chance of catching such a graph.")] = 0.99,
    algorithm: Annotated[str | None, typer.Option(metavar="NAME", help=_ALGORITHM_HELP)] = None,
    trials: Annotated[
        int | None, typer.Option(help="A budget. Default: what the guarantee needs.")
    ] = None,
    full_schedule: Annotated[
        bool, typer.Option("--full-schedule", help="Run on after a find, to measure every round.")
    ] = False,
    m: Annotated[
        str | None,
        typer.Option(
            "--m",
            metavar="EDGES|guess",
            help="clique: the m that nodes are told, or guess it by doubling. Default: the true m.",
        ),
    ] = None,
    class_size: Annotated[
        int | None, typer.Option(help="triangle, clique: neighbours per colour class.")
    ] = None,
    alpha: Annotated[
        float | None,
        typer.Option(help="bounded-degree: the paper's alpha. Default: the least that holds."),
    ] = None,
    markers: Annotated[
        str | None,
        typer.Option(metavar="A,B,...", help="behrend: one node per layer, or s per layer."),
    ] = None,
    layers: Annotated[
        str | None,
        typer.Option(metavar="ATTRIBUTE", help="behrend: the node attribute that gives layers."),
    ] = None,
) -> Report:
    """Test whether the graph contains a pattern. Show a copy, or say what "not found" means."""
    test = partial(
        detect_subgraph,
        graph,
        _open_pattern(pattern, graph.is_directed()),
        eps=eps,
        confidence=confidence,
        algorithm=algorithm,
        trials=trials,
        m=None if m is None else _edge_count(m),
        class_size=class_size,
        alpha=alpha,
        markers=None if markers is None else _markers(graph, markers),
        layers=None if layers is None else _layers(graph, layers),
    )
    result = await test(stop_early=not full_schedule, **options)
    shared = (
        "found verdict conclusion algorithm assisted trials successful_trials detection_trial "
        "detection_round schedule_rounds stopped_early miss_probability"
    )
    answer = {name: getattr(result, name) for name in shared.split()}
    return Report(
        metrics=result.metrics,
        lines=[
            *_outcome(result, pattern, eps, confidence, graph.is_directed()),
            "",
            *_schedule(result),
        ],
        data=answer
        | {"witness": result.witness, "pattern": result.pattern, "parameters": result.parameters}
        | {"eps": eps, "confidence": confidence},
        answer=answer
        | {"verdict": result.verdict.value, "timeout": result.parameters.get("timeout")},
        on_directions=None,
        costly_lines=partial(both_figures, result, test, options) if result.stopped_early else None,
    )


def _open_pattern(text: str, directed: bool) -> "str | nx.Graph[Any]":
    """Return a file's graph, and anything else as it is. A name wins over a file of that name."""
    if is_spelled_out(text) or not text:
        return text
    if "/" in text or "." in text or (len(text) < 256 and Path(text).is_file()):
        return graphs.load(Path(text), directed=directed)
    return text


def _edge_count(text: str) -> int | Literal["guess"]:
    try:
        return "guess" if text == "guess" else int(text)
    except ValueError:
        raise InputError(f"--m takes a number of edges or the word guess, not {text!r}") from None


def _markers(graph: "nx.Graph[Any]", text: str) -> list[Any]:
    return [find_label(graph, typed.strip(), "--markers") for typed in text.split(",")]


def _layers(graph: "nx.Graph[Any]", attribute: str) -> dict[Any, int]:
    layers: dict[Any, int] = nx.get_node_attributes(graph, attribute)
    if not layers:
        raise InputError(f"--layers names the attribute {attribute!r}, which no node has")
    return layers


def _outcome(
    result: Detection, name: str, eps: float, confidence: float, directed: bool
) -> list[str]:
    if result.witness is not None:
        link = "->" if directed else "--"
        return [f"Found {name}. Its edges:", *(f"  {u} {link} {v}" for u, v in result.witness)]
    miss = result.miss_probability or 0.0
    chance = f"with probability at most {_rounded_up(max(miss, 1e-300)):.2g}"
    far = f"a graph that must lose {100 * eps:g}% of its edges to be free of it"
    if result.verdict is Verdict.EXACT:
        meaning = "This is exact: the graph has no copy."
    elif result.verdict is Verdict.PROBABLE:
        meaning = f"This is probable, not exact: even a single copy is missed {chance}."
    elif result.verdict is Verdict.EPS_FAR:
        meaning = (
            f"This holds only for eps-far graphs: {far} is missed {chance}. "
            "Rarer copies may exist; a smaller --eps looks harder."
        )
    elif result.metrics.faulty:
        meaning = "This is inconclusive: faults may have hidden a copy."
    elif result.algorithm == "behrend":
        meaning = (
            "This is inconclusive: behrend finds a clique only if it has the layers right. "
            "Try --algorithm clique."
        )
    else:
        meaning = (
            f"This is inconclusive: the chance of a miss is bounded only by {miss:.3g}, "
            f"and the confidence asks for {1 - confidence:.3g}. More --trials would lower it."
        )
    return [f"No {name} found.", *textwrap.wrap(meaning, 88)]


def _rounded_up(bound: float) -> float:
    """Keep two digits of an upper bound, in such a way that it stays one."""
    return float(Context(prec=2, rounding=ROUND_UP).create_decimal(repr(bound)))


def _schedule(result: Detection) -> list[str]:
    facts = "".join(
        f"; {name.replace('_', ' ')} {value:{',' if isinstance(value, int) else '.4g'}}"
        for name, value in result.parameters.items()
    )
    assisted = " (assisted: the nodes were given help)" if result.assisted else ""
    has_timeout = "timeout" in result.parameters
    length = "at most " * has_timeout + counted(result.schedule_rounds, "round")
    lines = [f"Algorithm: {result.algorithm}{assisted}; {counted(result.trials, 'trial')}{facts}."]
    if result.found:
        lines.append(
            f"First found in round {result.detection_round:,} (trial {result.detection_trial:,}); "
            f"the full schedule has {length}."
        )
    else:
        lines.append(f"The full schedule has {length}.")
    if result.stopped_early:
        return lines  # `both_figures` goes on from here.
    if result.metrics.rounds < result.schedule_rounds and has_timeout:
        lines.append("The nodes finished sooner, as their classes ran out before the timeout.")
    if result.found and result.trials > 1:
        lines.append(f"{result.successful_trials:,} of {result.trials:,} trials found a copy.")
    return lines
