"""Values come back from a trace exactly as they went in."""

import dataclasses
import sys
from decimal import Decimal
from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import netsim
from netsim.trace import Opaque, Output, Record, Send, read
from tests.netsim.trace import programs
from tests.netsim.trace.programs import Color, Rights, Token, Verdict, of_kind, strict_lines

DTYPES = ["bool", "int8", "int64", "uint8", "uint64", "float16", "float32", "float64"]
ARRAYS = arrays.arrays(st.sampled_from(DTYPES), st.sampled_from([(), 0, 3, (2, 3), 70, (9, 8)]))
TEXT = st.text(st.characters(exclude_categories=()), max_size=4) | st.just("$int")
KEYS = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.integers(-(2**300), 2**300)
    | TEXT
    | st.binary(max_size=4)
    | st.sampled_from([*Color, Rights(0), Rights(3), 2**53, -(2**53), 2**53 - 1, "\ud83d\ude00"])
)
MESSAGES = st.recursive(
    KEYS | st.floats() | ARRAYS,
    lambda inner: st.lists(inner, max_size=3).map(tuple) | st.builds(Token, inner, inner),
    max_leaves=4,
)
RARE = [Fraction(1, 3), Decimal("0.10"), 1j, range(0, 9, 2), np.float32(0.1), np.int64(7)]
VALUES = st.recursive(
    MESSAGES | st.sampled_from(RARE) | st.sets(KEYS, max_size=3) | st.frozensets(KEYS, max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(KEYS, inner, max_size=3)
        | st.dictionaries(TEXT, inner, max_size=3)
        | st.builds(Verdict, inner, inner)
    ),
    max_leaves=4,
)


def assert_identical(got, wanted):
    assert type(got) is type(wanted)
    if isinstance(wanted, np.ndarray):
        np.testing.assert_array_equal(got, wanted, strict=True)
    elif isinstance(wanted, tuple | list):
        for pair in zip(got, wanted, strict=True):
            assert_identical(*pair)
    elif isinstance(wanted, dict):
        assert_identical([*got.items()], [*wanted.items()])
    elif isinstance(wanted, Verdict):
        assert_identical((got.group, got.heard), (wanted.group, wanted.heard))
    elif isinstance(wanted, float | Decimal):
        assert repr(got) == repr(wanted)
    else:
        assert got == wanted


async def echo(node, message, output, **keywords):
    node.broadcast(message)
    return output


def round_trip(path, message, value):
    program = partial(echo, keyword=value)
    netsim.run(
        nx.path_graph(2), program, message, value, model="local", inputs={1: value}, trace=path
    )
    strict_lines(path)
    trace = read(path, types=[programs])
    header, events = trace.header, list(trace)
    assert_identical(header.args, (message, value))
    assert_identical(header.keywords, {"keyword": value})
    assert_identical(header.inputs, {1: value})
    assert_identical(of_kind(events, Send)[0].payload, message)
    assert_identical(of_kind(events, Output)[0].output, value)
    return [netsim.trace.describe(event, full=True) for event in events]


@settings(max_examples=120)
@given(MESSAGES, VALUES)
def test_any_value_round_trips(path, message, value):
    round_trip(path, message, value)


@pytest.mark.parametrize(
    "array",
    [
        np.arange(200) - 129,
        np.arange(129) - 1,
        np.arange(100) % 2,
        np.full(70, 2**64 - 1, np.uint64),
        np.full(70, -(2**63)),
        np.arange(210).reshape(14, 15).T,
    ],
)
def test_long_arrays_are_packed_without_loss(path, array):
    round_trip(path, array, array)
    assert "base64" in strict_lines(path)[1]["payload"]


def test_an_integer_too_long_to_print_round_trips(path):
    assert "0x1000" in round_trip(path, Token(2**20_000, Color.RED), -(2**20_000))[0]


def test_common_values_are_plain_json(path):
    round_trip(path, Token(3, (1.0, "a", None)), {"size": 2**53})
    _, send, output, *_ = strict_lines(path)
    name = "tests.netsim.trace.programs:Token"
    assert send["payload"] == {"$namedtuple": name, "origin": 3, "color": [1.0, "a", None]}
    assert output["output"] == {"size": {"$int": "9007199254740992"}}


def test_unknown_classes_read_as_records_and_nothing_is_imported(path):
    round_trip(path, Token(3, Color.RED), Verdict(7, None))
    path.write_text(path.read_text().replace("tests.netsim.trace.programs", "tabnanny"))
    send, output, *_ = read(path)
    assert isinstance(send.payload, Record)
    assert repr(send.payload) == "Token(origin=3, color=Color.RED)"
    assert (output.output.group, output.output.type_name) == (7, "tabnanny:Verdict")
    assert "tabnanny" not in sys.modules


def test_rebuilding_an_instance_calls_none_of_its_code(path):
    calls = []

    @dataclasses.dataclass
    class Loud:
        size: int

        def __post_init__(self):
            calls.append(self.size)

    netsim.run(nx.path_graph(1), echo, 0, Loud(1), trace=path)
    assert (read(path, types=[Loud]).header.args[1].size, calls) == (1, [1])


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize("slots", [False, True])
def test_a_dataclass_is_found_after_its_module_has_moved(path, frozen, slots):
    @dataclasses.dataclass(frozen=frozen, slots=slots)
    class Moved:
        size: int

        def __str__(self):
            return f"{__class__.__name__} {self.size}"  # Keeps the class from before `slots`.

    netsim.run(nx.path_graph(1), echo, 0, Moved(1), trace=path)
    path.write_text(path.read_text().replace(f"{__name__}:", "elsewhere:"))
    assert read(path, types=[Moved]).header.args[1] == Moved(1)


def test_a_dataclass_may_gain_a_field_with_a_default(path):
    before = dataclasses.make_dataclass("Plan", ["size"])
    netsim.run(nx.path_graph(1), echo, 0, before(1), trace=path)
    after = dataclasses.make_dataclass("Plan", ["size", ("fast", bool, False)], slots=True)
    assert read(path, types=[after]).header.args[1] == after(1, False)
    for fields in (["size", "fast"], [("fast", bool, False)]):
        other = dataclasses.make_dataclass("Plan", fields)
        assert isinstance(read(path, types=[other]).header.args[1], Record)


def test_what_cannot_be_stored_is_described_and_does_not_fail_the_run(path):
    class Sullen:
        def __repr__(self):
            raise RuntimeError

    loop = []
    loop.append(loop)
    netsim.run(nx.path_graph(1), partial(echo, loop=loop), 0, (object(), Sullen()), trace=path)
    header = read(path).header
    assert header.args[1][0] == Opaque("<object object>")
    assert "Sullen" in header.args[1][1].text
    assert "holds itself" in header.keywords["loop"].text


@pytest.mark.parametrize(
    "labels",
    [
        [1, "1", 1.5, (1, "a"), frozenset({2}), b"1", 2**80],
        ["</script>", "\x1b[31m", "a\nb", "\ud800", ""],
        [Color.RED, Token(1, Color.BLUE)],
        [np.int64(3), np.int64(5)],
    ],
)
async def test_labels_round_trip_and_replay(path, labels):
    result = await netsim.simulate(nx.path_graph(labels), programs.flood_max, 2, trace=path)
    trace = read(path, types=[programs])
    assert trace.header.labels == result.labels
    assert {event.node: event.output for event in of_kind(trace, Output)} == result.outputs
    for label in labels:
        assert (await netsim.trace.replay(path, label, programs.flood_max)).same


async def test_labels_that_print_alike_stay_apart(path):
    await netsim.simulate(nx.path_graph([object(), object()]), programs.flood_max, 1, trace=path)
    assert [*map(str, read(path).header.labels)] == ["<object object> #0", "<object object> #1"]
    assert all(replay.same for replay in await programs.replay_all(path, programs.flood_max))
