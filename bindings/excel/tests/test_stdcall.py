"""Calls the 32-bit DLL as the module's Declare lines tell VBA to.

The host ends if a function does not pop just what was pushed, which is VBA's error 49.
"""

import struct
from collections.abc import Iterator

import numpy as np
import pytest
from sheet import BITS, DLL, Excel
from vba_module import library_declares, words_pushed

from market import COVARIANCE, MEAN, N

pytestmark = pytest.mark.skipif(BITS == 64, reason="64-bit VBA calls the C functions themselves")

OK, NULL_POINTER, INVALID_ARGUMENT = 0, 1, 2
COMPLETED, CANCELLED = 0, 2
LAYOUTS = {"Long": "<i", "LongPtr": "<I", "Double": "<d"}
DECLARES = {declare.name: declare for declare in library_declares()}


class Vba:
    def __init__(self) -> None:
        self.host = Excel(DLL)

    def store(self, content: bytes) -> int:
        return self.host.ask(f"store {len(content)} {' '.join(map(str, content))}")

    def load(self, address: int, size: int) -> bytes:
        return bytes(self.host.ask(f"load {address} {size}"))

    def invoke(self, export: str, words: list[int]) -> int:
        return self.host.ask(f"invoke {export} {len(words)} {' '.join(map(str, words))}")

    def call(self, name: str, *arguments: object) -> int:
        """A ByRef argument is a list, which is updated."""
        stack, lent = b"", []
        for (passing, kind), value in zip(DECLARES[name].parameters, arguments, strict=True):
            if kind == "String":
                stack += struct.pack("<I", self.store(value.encode() + b"\0"))
            elif passing == "ByRef":
                content = np.array(value, LAYOUTS[kind])
                address = self.store(content.tobytes())
                lent.append((value, address, content))
                stack += struct.pack("<I", address)
            else:
                stack += struct.pack(LAYOUTS[kind], value)
        result = self.invoke(DECLARES[name].export, np.frombuffer(stack, "<I").tolist())
        for value, address, content in lent:
            value[:] = np.frombuffer(self.load(address, content.nbytes), content.dtype).tolist()
        return result

    def output(self, name: str, *inputs: object) -> int:
        """The last argument of a call that must succeed."""
        out = [0]
        assert self.call(name, *inputs, out) == OK
        return out[0]


@pytest.fixture(scope="module")
def vba(wine_prefix: None) -> Iterator[Vba]:
    caller = Vba()
    yield caller
    assert [caller.host.ask("unload"), caller.host.blocks] == [1, 0]
    caller.host.process.communicate(timeout=120)


@pytest.fixture
def problem(vba: Vba) -> Iterator[int]:
    p = vba.output("tbf_problem_new", N)
    assert vba.call("tbf_problem_set_returns", p, MEAN.tolist(), N) == OK
    assert vba.call("tbf_problem_set_covariance", p, COVARIANCE.ravel().tolist(), N * N) == OK
    assert vba.call("tbf_problem_set_cardinality", p, 3, 3) == OK
    assert vba.call("tbf_problem_set_bounds", p, 0.1, 1) == OK
    yield p
    vba.call("tbf_problem_free", p)


def test_every_function_pops_its_arguments_and_refuses_null(vba: Vba) -> None:
    for declare in DECLARES.values():
        result = vba.invoke(declare.export, [0] * words_pushed(declare))
        if declare.result == "Long" and declare.parameters:
            assert result == NULL_POINTER, declare.name


def test_a_solve_is_the_sheets_however_the_stack_lies(vba: Vba, problem: int, excel: Excel) -> None:
    expected = excel.portfolio(MEAN, COVARIANCE, "lambda", 0.9, 3, 0.1).weights.tolist()
    for _ in range(4):  # Three calls a turn, so that the solve meets each alignment.
        result, weights = vba.output("tbf_solve", problem, 0.9), [0.0] * N
        assert vba.call("tbf_result_weights", result, 0, weights, N) == OK
        vba.call("tbf_result_free", result)
        assert weights == expected


def test_a_long_keeps_its_sign_as_a_64_bit_option(vba: Vba, problem: int) -> None:
    assert vba.call("tbf_problem_set_option_int", problem, "threads", 2) == OK
    assert vba.call("tbf_problem_set_option_int", problem, "threads", -7) == INVALID_ARGUMENT
    address, message = vba.call("tbf_problem_error", problem), b""
    while (letter := vba.load(address + len(message), 1)) != b"\0":
        message += letter
    assert b"-7" in message
    assert vba.call("tbf_problem_set_option_double", problem, "seed", 2**40) == OK


def test_each_problem_has_its_own_callback(vba: Vba, problem: int) -> None:
    def listen(p: int, callback: int, answer: int) -> int:
        tally = vba.store(struct.pack("<ii", 0, answer))
        assert vba.call("tbf_problem_set_progress_callback", p, callback, tally) == OK
        return tally

    def solve(p: int, tally: int) -> tuple[int, bool]:
        """Why it stopped, and whether the callback was called."""
        before, result = vba.load(tally, 4), vba.output("tbf_solve", p, 0.9)
        reason = vba.output("tbf_result_stop_reason", result)
        vba.call("tbf_result_free", result)
        return reason, vba.load(tally, 4) != before

    callback, other = vba.host.ask("callback"), vba.output("tbf_problem_clone", problem)
    going, stopping = listen(problem, callback, 0), listen(other, callback, 1)
    assert solve(problem, going) == (COMPLETED, True)
    assert solve(other, stopping) == (CANCELLED, True)
    assert solve(problem, listen(problem, callback, 1)) == (CANCELLED, True)
    assert solve(other, listen(other, 0, 1)) == (COMPLETED, False)
    vba.call("tbf_problem_free", other)
