"""From a spec's keys to a command's values."""

from pathlib import Path

import pytest

from netsim.sweeps import SweepError
from netsim_cli.sweeps.plan import make_plan
from netsim_cli.sweeps.spec import parse
from tests.netsim_cli.sweeps.support import PROGRAMS


def plan(command="run mis", graph="karate", **grid):
    return make_plan(parse({"command": command, "graph": graph, "grid": grid}), Path())


def test_keys_are_flags_as_typed_and_values_get_their_types():
    grid = {"max-rounds": 7, "queue_size": "2", "--drop": 0, "directed": [False, True]}
    values = [run.arguments["job"].values for run in plan(**grid).runs]
    assert [v["directed"] for v in values] == [False, True]
    assert {(v["max_rounds"], v["queue_size"], v["drop"]) for v in values} == {(7, 2, 0.0)}


def test_an_inner_list_repeats_a_flag():
    runs = plan(crash=[[], "0@1", ["1@2", "2@2"]]).runs
    assert {
        run.settings["crash"]: list(run.arguments["job"].values["crash"] or ()) for run in runs
    } == {
        "[]": [],
        "0@1": ["0@1"],
        '["1@2", "2@2"]': ["1@2", "2@2"],
    }


def test_a_field_is_no_option_unless_the_command_has_it_too():
    [alone] = plan("run mis", "path:n={delay}", delay=4).runs
    [both] = plan("netsim run mis --delay {delay}", "path:n={delay}", delay=4).runs
    assert (alone.arguments["job"].values["delay"], both.arguments["job"].values["delay"]) == (0, 4)
    assert both.settings["command"] == "run mis --delay 4"


def test_a_programs_argument_may_be_named_bare():
    [run] = plan(f"{PROGRAMS}:largest_draw", hops=3).runs
    assert list(run.arguments["job"].values["settings"]) == ["hops=3"]


def test_source_is_not_mistaken_for_the_starting_node():
    with pytest.raises(SweepError, match="name the key `from`"):
        plan("run bfs", source=[1, 2])
    [run] = plan("run bfs --source 2", **{"from": 1}).runs
    assert (
        run.arguments["job"].values["source_column"],
        run.arguments["job"].values["source"],
    ) == ("2", "1")


def test_a_key_never_takes_a_measured_columns_name():
    [run] = plan(graph="gnm:n={nodes},m={edges}", nodes=5, edges=4).runs
    assert (run.settings["grid.nodes"], run.settings["grid.edges"]) == (5, 4)


def test_a_stamp_follows_its_runs_settings_alone():
    def stamps(**spec):
        runs = plan(**spec).runs
        return {(r.settings["graph"], r.settings["delay"]): r.stamp for r in runs}

    small = stamps(graph="karate", delay=[1, 0], bandwidth=64)
    large = stamps(graph=["path:n={n}", "karate"], bandwidth=64, delay=[0, 1, 2], n=3)
    assert small.items() < large.items()
    assert len(set(large.values())) == 6
    assert set(stamps(graph="karate", delay=[0, 1], bandwidth=65).values()).isdisjoint(
        small.values()
    )
