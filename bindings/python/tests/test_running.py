"""A solve in progress: signals, other threads, and reports."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pytest
import tabufolio as tbf
from markets import endless_solve


class Deadline(Exception):
    pass


def raise_deadline(*_: object) -> None:
    raise Deadline


def send_during_solve(number: int) -> None:
    """Has another thread signal this process, which it can do only if the GIL is free."""
    threading.Timer(0.3, os.kill, (os.getpid(), number)).start()


@pytest.mark.parametrize(
    ("number", "handler", "error"),
    [
        (signal.SIGINT, signal.default_int_handler, KeyboardInterrupt),
        (signal.SIGUSR1, raise_deadline, Deadline),
    ],
)
@pytest.mark.parametrize("threads", [1, 2])
def test_a_signal_stops_a_solve(number: int, handler: Any, error: Any, threads: int) -> None:
    before = signal.signal(number, handler)
    try:
        send_during_solve(number)
        with pytest.raises(error) as caught:
            endless_solve(threads=threads)
    finally:
        signal.signal(number, before)
    # It arose within the library's callback, and not after the solve had run its course.
    assert "answer" in [entry.name for entry in caught.traceback]


def test_the_gil_is_released() -> None:
    """Off the main thread there is no callback, so only the call itself can let this thread run."""
    turns = 0
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(endless_solve, search_time=1)
        while not solving.done():
            turns += 1
            time.sleep(0.001)
    assert solving.result().held == 10
    assert turns > 20


def test_threads_share_a_problem(problem: tbf.Problem) -> None:
    limited, levels = problem.replace(max_held=3), np.linspace(0, 1, 200).tolist()
    with ThreadPoolExecutor(4) as pool:
        shared = list(pool.map(lambda level: limited.solve(level).to_dict(), levels))
    assert shared == [limited.solve(level).to_dict() for level in levels]


def test_progress_may_stop_a_solve_and_keep_its_portfolio() -> None:
    seen: list[tbf.Progress] = []

    def report(progress: tbf.Progress) -> bool:
        seen.append(progress)
        return len(seen) < 5

    result = endless_solve(progress=report)
    assert (result.stop_reason, len(seen)) == ("cancelled", 5)
    assert result.weights.sum() == pytest.approx(1)
    assert seen[0].elapsed < seen[-1].elapsed
    assert "Stopped early: cancelled" in repr(result)


def test_an_error_in_progress_goes_on() -> None:
    with pytest.raises(Deadline):
        endless_solve(progress=raise_deadline)


def test_the_bar_is_optional(problem: tbf.Problem, capsys: pytest.CaptureFixture[str]) -> None:
    problem.solve([0, 1], progress=False)
    assert capsys.readouterr() == ("", "")
    problem.solve([0, 1], progress=True)
    assert "100%" in capsys.readouterr().err
