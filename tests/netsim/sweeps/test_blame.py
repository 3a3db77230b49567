"""Which failures on a cluster are the run's own."""

from netsim.sweeps.base.runs import Cause, Outcome
from netsim.sweeps.workers.blame import Blame, Case
from netsim.sweeps.workers.setup import Task

FINE = Outcome()
BUG = Outcome(error="bug", cause=Cause("ValueError p.py:3"))
NO_MODULE = Outcome(error="no module", cause=Cause("ImportError p.py:1", of_machine=True))
TIMED_OUT = Outcome(error="timed out")


def tried(blame, **outcomes):
    case = Case(0, Task({}))
    for worker, outcome in outcomes.items():
        blame.note(case, worker, outcome)
    return case


def test_a_new_workers_failure_waits_for_another_unless_there_is_none():
    blame = Blame()
    case = tried(blame, a=BUG)
    assert (blame.verdict(case, "ab"), blame.verdict(case, "a")) == (None, BUG)
    blame.note(case, "b", FINE)
    assert (blame.verdict(case, "abc"), blame.at_fault(case, FINE)) == (FINE, {"a": BUG})


def test_two_broken_workers_do_not_vouch_for_each_other():
    blame = Blame()
    assert blame.verdict(tried(blame, a=NO_MODULE, b=NO_MODULE), "abc") is None


def test_a_broken_worker_does_not_hide_a_runs_own_error():
    blame = Blame()
    case = tried(blame, a=BUG, b=NO_MODULE)
    assert (blame.verdict(case, "ab"), blame.at_fault(case, BUG)) == (BUG, {"b": NO_MODULE})


def test_a_runs_own_failures_are_not_repeated():
    blame = Blame()
    assert blame.verdict(tried(blame, a=TIMED_OUT), "ab") is TIMED_OUT
    tried(blame, a=FINE)
    assert blame.verdict(tried(blame, a=BUG), "ab") is BUG
    tried(blame, b=NO_MODULE, a=NO_MODULE)
    assert blame.verdict(tried(blame, c=NO_MODULE), "abcd") is NO_MODULE


def test_passing_the_preflight_proves_nothing():
    blame = Blame()
    blame.note(Case(0, Task({}, function=Outcome)), "a", FINE)
    assert blame.verdict(tried(blame, a=BUG), "ab") is None
