"""The library's progress callback: Ctrl-C, the user's own function, and the bar."""

import ctypes
import sys
from collections.abc import Callable, Generator
from typing import NamedTuple

from ._handle import read

# The C type has a second parameter, the user's data. It is not needed, and so is left unread.
CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p)
BAR_WIDTH = 30


class Progress(NamedTuple):
    """The state of a running solve. Later versions may add fields, so read them by name.

    `fraction` is the share of the work that is done, and `elapsed` is in seconds. The others are
    those of the point that the exact method is proving, and are otherwise NaN.
    """

    fraction: float
    elapsed: float
    objective: float
    bound: float
    gap: float


Report = Callable[[Progress], object]


class Relay:
    """Runs Python during a solve, and stops the solve if that raises.

    Python runs a signal's handler as soon as it enters a function, before any `try` in it, and
    ctypes would print the KeyboardInterrupt and drop it. A generator resumes inside its `try`. So
    the callback is a generator's `send`, and no handler has to be replaced.
    """

    def __init__(self, report: Report | None) -> None:
        self.errors: list[BaseException] = []
        answers = answer(report, self.errors)
        next(answers)
        self.callback = CALLBACK(answers.send)


def answer(report: Report | None, errors: list[BaseException]) -> Generator[bool, int, None]:
    """Receives each tbf_progress, and yields whether to stop."""
    stop = False
    while True:
        try:
            while True:
                state = yield stop
                if report is not None and not stop:
                    figures = (
                        read(ctypes.c_double, "progress_value", state, name.encode())
                        for name in Progress._fields
                    )
                    verdict = report(Progress(*figures))
                    stop = verdict is not None and not verdict
        except GeneratorExit:
            return
        except BaseException as error:  # noqa: BLE001
            errors.append(error)
            stop = True


class Bar:
    """A line on standard error that is redrawn in place, in a terminal or a notebook."""

    def __init__(self) -> None:
        self.line = ""

    def __call__(self, progress: Progress) -> None:
        done = "#" * round(BAR_WIDTH * progress.fraction)
        line = f"[{done:<{BAR_WIDTH}}] {progress.fraction:4.0%} {progress.elapsed:.1f} s"
        if line != self.line:
            self.line = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        """Wipes the line."""
        print(f"\r{' ' * len(self.line)}\r", end="", file=sys.stderr, flush=True)
