"""The behaviour of HiGHS, CBC and PuLP that the package relies on, or guards against."""

import math
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import highspy
import numpy as np
import psutil
import pytest

import fracmatch as fm
from fracmatch.backends import cbc, milp
from fracmatch.backends.background import in_time
from fracmatch.backends.clock import Clock, OutOfTimeError
from fracmatch.backends.milp import solve_program
from fracmatch.backends.request import Answer, Request
from fracmatch.backends.warm_lp import Outcome, WarmLp, set_options
from fracmatch.core.problem import Problem
from fracmatch.models.model import Model
from fracmatch.models.program import each
from fracmatch.search import milp as milp_stage

HARD = {"kind": "popular", "size": 22, "seed": 1}


def answer_for(market, solver, stability="cardinal", **request):
    program = Model.plain(market.lists, Problem(stability)).paper_milp()
    return solve_program(program, solver, Request(clock=Clock(), **request))


@pytest.mark.parametrize(("stability", "value"), [("cardinal", 11), ("linear", 10)])
@pytest.mark.parametrize("scale", [1.0, 0.25])
def test_a_bound_is_in_the_programs_sign_and_scale(six_agents, solver, stability, value, scale):
    answer = answer_for(six_agents, solver, stability, scale=scale)
    assert (answer.finished, answer.bound) == (True, pytest.approx(value))
    assert answer.bound > value


def test_nothing_above_the_cutoff_makes_the_cutoff_the_bound(six_agents, solver):
    answer = answer_for(six_agents, solver, cutoff=11.5)
    assert (answer.finished, answer.bound) == (True, 11.5)


def test_a_variable_in_no_row_keeps_its_column(six_agents, solver):
    program = Model.plain(six_agents.lists, Problem()).paper_milp()
    (column,) = program.add_variables("w", np.arange(1))
    program.maximise((np.array([column]), np.ones(1)))
    assert solve_program(program, solver, Request(clock=Clock())).values[column] == 1


def test_the_default_gap_of_highs_does_not_hide_a_better_matching(solver):
    market = fm.generate("popular", size=7, seed=15).to_satisfaction()
    heavy = fm.Instance.from_satisfaction(market | {"x": {"y": 10**6}, "y": {"x": 10**6}})
    assert fm.solve(heavy, method="paper", solver=solver).value == fm.solve(heavy).value


def test_widely_spread_ratings_do_not_cost_the_optimum(solver):
    market = fm.read(Path(__file__).with_name("widely-spread.json"))
    result = fm.solve(market, objective="full,welfare", solver=solver)
    assert (result.status, result.fully_matched) == ("optimal", 14)
    assert float(result.welfare) == pytest.approx(3786776452.17)


def test_a_search_cut_short_is_not_optimal_and_its_bound_holds(solver):
    market = fm.generate(**HARD)
    result = fm.solve(market, method="paper", solver=solver, time_limit=0.5)
    assert result.status == "feasible"
    assert result.value <= fm.solve(market).value <= result.bound < math.inf


def test_ctrl_c_returns_the_best_so_far_and_leaves_nothing_behind(solver, tmp_path, monkeypatch):
    folder = tmp_path / "with a space"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    market, sent = fm.generate(**HARD), []
    before = set(psutil.Process().children())

    def interrupt(progress):
        if progress.seconds > 0.4 and not sent:
            sent.append(progress)
            signal.raise_signal(signal.SIGINT)

    # A test runner's worker need not have Python's own handler.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = fm.solve(market, method="paper", solver=solver, progress=interrupt)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (result.status, result.interrupted) == ("feasible", True)
    assert fm.check(market, result.matching)
    assert set(psutil.Process().children()) <= before
    assert not list(folder.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
def test_terminating_the_command_stops_cbc(tmp_path):
    fm.write(fm.generate(**HARD), tmp_path / "market.json")
    call = [
        sys.executable,
        "-m",
        "fracmatch",
        "solve",
        "market.json",
        "--method=paper",
        "--solver=cbc",
    ]
    with subprocess.Popen(
        call, cwd=tmp_path, env=os.environ | {"TMPDIR": str(tmp_path)}
    ) as command:
        while not (children := psutil.Process(command.pid).children()):
            with pytest.raises(subprocess.TimeoutExpired):
                command.wait(0.2)
        command.terminate()
    assert not any(child.is_running() for child in children)
    assert [path.name for path in tmp_path.iterdir()] == ["market.json"]


def test_a_crash_of_cbc_is_an_error_and_no_answer(six_agents, monkeypatch):
    monkeypatch.setattr(cbc, "cbc_path", lambda: sys.executable)
    with pytest.raises(fm.SolverError, match="CBC failed"):
        fm.solve(six_agents, method="paper", solver="cbc")


def test_a_failure_of_highs_is_an_error_and_no_answer(six_agents, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: None)
    with pytest.raises(fm.SolverError, match="HiGHS failed"):
        fm.solve(six_agents, method="paper")


def test_a_false_claim_of_infeasibility_is_an_error(six_agents, monkeypatch):
    monkeypatch.setattr(milp_stage, "solve_program", lambda *_: Answer(True, None, -math.inf))
    with pytest.raises(fm.SolverError, match="below a stable matching"):
        fm.solve(six_agents, method="paper")


def test_the_chosen_solver_gets_the_milp(monkeypatch):
    asked = []

    def spy(program, solver, request):
        asked.append(solver)
        return milp.solve_program(program, solver, request)

    monkeypatch.setattr(milp_stage, "solve_program", spy)
    assert fm.solve(fm.generate("popular", size=12, seed=2), solver="cbc").status == "optimal"
    assert set(asked) == {"cbc"}


def test_a_rounded_bound_in_the_log_of_cbc_is_moved_outward():
    log = (
        "Continuous objective value is -9000.1\nbest solution, best possible -7016.32 (1.0 seconds)"
    )
    assert 7016.325 < cbc._logged_bound(log) < 7017
    assert 9000.15 < cbc._logged_bound(log.split("\n")[0]) < 9001
    assert cbc._logged_bound("") == math.inf


def test_a_misspelt_option_is_refused():
    with pytest.raises(fm.SolverError, match="mip_rel_gapp"):
        set_options(WarmLp(Clock())._highs, {"mip_rel_gapp": 0.0})


def test_prices_favour_a_column_that_helps():
    lp = WarmLp(Clock())
    lp.add_rows(np.array([2.0, -np.inf]))
    lp.add_columns(np.ones(1), np.ones(1), each(np.arange(1), np.ones(1)))
    assert lp.solve() is Outcome.INFEASIBLE
    assert lp.ray()[0] > 0
    lp.add_columns(-np.ones(1), np.full(1, 9.0), each(np.arange(1), np.ones(1)))
    assert lp.solve() is Outcome.OPTIMAL
    assert lp.duals().tolist() == [1, 0]


def test_work_that_ignores_the_clock_is_not_waited_for():
    release = threading.Event()
    with pytest.raises(OutOfTimeError):
        in_time(release.wait, Clock(deadline=0))
    release.set()


def test_a_solver_call_that_never_returns_does_not_hold_up_the_answer(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(highspy.Highs, "run", lambda _: release.wait())
    try:
        result = fm.solve(fm.generate(**HARD), time_limit=0.2)
    finally:
        release.set()
    assert result.status == "feasible"


def test_each_run_of_the_warm_lp_has_a_time_limit_of_its_own(monkeypatch):
    run, allowed = highspy.Highs.run, []

    def spy(highs):
        allowed.append(highs.getOptionValue("time_limit")[1] - highs.getRunTime())
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", spy)
    fm.solve(fm.generate(**HARD))
    assert 0 < min(allowed) <= max(allowed) < 2


def test_an_event_stops_a_solve_on_any_thread(solver):
    market, stop, results = fm.generate(**HARD), threading.Event(), []

    def run():
        options = {"method": "paper", "solver": solver, "stop": stop}
        results.append(
            fm.solve(market, progress=lambda p: p.seconds > 0.2 and stop.set(), **options)
        )

    thread = threading.Thread(target=run)
    thread.start()
    thread.join()
    assert (results[0].status, results[0].interrupted) == ("feasible", True)
    assert fm.check(market, results[0].matching)


def test_an_error_in_the_callers_callback_ends_the_search():
    def fail(progress):
        if progress.seconds > 0.1:
            raise ZeroDivisionError

    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        fm.solve(fm.generate("popular", size=90, seed=1), progress=fail)
    assert set(threading.enumerate()) <= before


NEIGHBOUR = """
import os, sys, highspy, fracmatch as fm

def own_milp():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 4)
    highs.readModel(sys.argv[1])
    return highs.run() == highspy.HighsStatus.kOk and round(highs.getObjectiveValue()) == 11

def ours():
    market = fm.generate("popular", size=7, seed=15)
    return all(fm.solve(market, method=m).status == "optimal" for m in ("auto", "paper"))

def forked():
    if not hasattr(os, "fork"):
        return True
    if not (child := os.fork()):
        os._exit(not own_milp())
    return not os.waitpid(child, 0)[1]

steps = [ours, forked, own_milp] if sys.argv[2] == "ours" else [own_milp, ours, own_milp]
sys.exit(not all(step() for step in steps))
"""


@pytest.mark.parametrize("first", ["ours", "theirs"])
def test_the_callers_own_highs_works_beside_ours(first, six_agents, tmp_path):
    (model := tmp_path / "own.lp").write_text(fm.export_model(six_agents, method="paper"))
    subprocess.run([sys.executable, "-c", NEIGHBOUR, model, first], check=True, timeout=60)


def test_a_result_names_the_solvers_that_ran(six_agents, five_by_five):
    assert fm.solve(five_by_five, "ordinal", solver="cbc").solvers == ()
    unneeded = fm.solve(six_agents, solver="cbc")
    assert (unneeded.solver, unneeded.solvers) == ("cbc", ("highs",))
    assert "cbc" in fm.solve(six_agents, solver="cbc", method="paper").solvers


@pytest.fixture
def foreign_cbc(monkeypatch, tmp_path):
    """PuLP's binary is for another processor. Gives the one that does run."""
    working = cbc.cbc_path()
    (tmp_path / "foreign").write_bytes(b"\xcf\xfa\xed\xfe")
    (tmp_path / "foreign").chmod(0o755)
    monkeypatch.setattr(cbc, "bundled_cbc", lambda: str(tmp_path / "foreign"))
    monkeypatch.setenv("PATH", str(tmp_path))
    cbc.cbc_path.cache_clear()
    yield working
    cbc.cbc_path.cache_clear()


def test_a_cbc_on_the_path_stands_in_for_one_that_cannot_run(foreign_cbc, tmp_path, six_agents):
    (tmp_path / "cbc").symlink_to(foreign_cbc)
    assert fm.solve(six_agents, method="paper", solver="cbc").value == 11


def test_without_any_cbc_the_error_says_how_to_get_one(foreign_cbc, six_agents):
    with pytest.raises(fm.SolverError, match=r"no CBC runs.*brew install cbc.*--solver highs"):
        fm.solve(six_agents, method="paper", solver="cbc")


def test_a_cbc_that_cannot_be_interrupted_stops_by_itself_in_time(monkeypatch):
    monkeypatch.setattr(cbc, "_CAN_INTERRUPT", False)
    market = fm.generate(**HARD)
    result = fm.solve(market, method="paper", solver="cbc", time_limit=3)
    assert result.bound < fm.solve(market, method="paper", time_limit=0).bound
    assert (result.status, result.notes) == ("feasible", ())
    assert cbc._own_limit(Clock(time.monotonic() + 3)) < 2.6
