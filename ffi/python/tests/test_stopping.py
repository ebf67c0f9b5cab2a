"""Threads, signals and progress. The time limits only keep a failure from hanging."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import maxcover

PATIENCE = 60


def test_other_threads_run_during_a_solve(endless: maxcover.Problem) -> None:
    started, answered = threading.Event(), threading.Event()

    def watch(_: maxcover.Progress) -> bool:
        started.set()
        return answered.is_set()

    with ThreadPoolExecutor() as pool:
        search = pool.submit(endless.solve, progress=watch, time_limit=PATIENCE)
        assert started.wait(PATIENCE)
        assert endless.solve(max_selected=1).status == "optimal"
        answered.set()
        assert search.result().limit == "interrupt"


@pytest.mark.parametrize("question", ["solve", "curve"])
def test_ctrl_c_raises_with_the_result_so_far(endless: maxcover.Problem, question: str) -> None:
    # The timer's thread can only run if the search has let go of the interpreter.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        getattr(endless, question)(time_limit=PATIENCE)
    signal.signal(signal.SIGINT, previous)
    assert isinstance(caught.value, maxcover.Interrupted)
    assert (caught.value.result.status, caught.value.result.limit) == ("stopped", "interrupt")


def test_a_callback_sees_valid_figures_and_can_stop(endless: maxcover.Problem) -> None:
    def watch(progress: maxcover.Progress) -> bool:
        seen.append(progress)
        return bool(progress.incumbent)

    seen: list[maxcover.Progress] = []
    result = endless.solve(progress=watch, time_limit=PATIENCE)
    assert seen[-1].incumbent
    assert seen[-1].incumbent <= result.value <= result.bound <= seen[-1].bound
    assert endless.score(result.selected).value == result.value


def test_a_callbacks_exception_is_passed_on(endless: maxcover.Problem) -> None:
    with pytest.raises(ZeroDivisionError):
        endless.solve(progress=lambda _: 1 / 0, time_limit=PATIENCE)


def test_limits_stop_a_search(endless: maxcover.Problem, capsys: pytest.CaptureFixture[str]) -> None:
    assert endless.solve(work_limit=100_000).limit == "work"
    assert endless.solve(time_limit=0.3, progress=True).limit == "time"
    assert " bound " in capsys.readouterr().err
