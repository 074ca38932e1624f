"""Pickles, of this version and of the first."""

import copy
import pickle
import pickletools
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import tabufolio as tbf
from markets import NAMES, factor_parts

# What `everything` gave when the format was 1. It is never written again.
FIRST_FORMAT = Path(__file__).with_name("format-1.pickle")


def everything(returns: Any) -> dict[str, Any]:
    """An object of each class, with every kind of limit among them."""
    returns = returns[:40].reset_index(drop=True)
    estimate = tbf.estimate(returns, "returns", periods_per_year=252)
    model = tbf.FactorModel(*factor_parts())
    parts = {
        "constraints": {"a": tbf.Group(NAMES[:3], 0.1), "b": tbf.Linear({"H": 1}, upper=0.3)},
        "risk_limits": [tbf.RiskLimit(0.5), tbf.RiskLimit(0.4, {"A": 1})],
        "long": tbf.Side(max_held=4),
        "account": tbf.Account(np.arange(20, 28), {"A": 500}, cash=1000),
    }
    limits: dict[str, Any] = {"max_held": 5, "max_weight": {"G": 0.4}, "excluded": "D", **parts}
    fund = tbf.Problem(estimate.mean, model, buy_cost=0.001, **limits)
    tail = tbf.Problem(scenarios=returns, probabilities=np.arange(40) / 780, max_held=3)
    result = fund.solve(0.5)
    return {
        "problems": [fund, tail, tbf.Problem(estimate, max_held=3, benchmark={"A": 1})],
        "result": result,
        "shown": [
            estimate,
            model,
            result,
            tail.solve([0.5, 1], risk="cvar", confidence=0.8),
            fund.explain(result),
            fund.orders(result),
        ],
        "parts": parts,
    }


def test_a_round_trip_changes_no_bit(returns: Any) -> None:
    before = everything(returns)
    after = pickle.loads(pickle.dumps(before))
    for old, new in zip(before["problems"], after["problems"], strict=True):
        assert repr(new) == repr(old)
        assert new.solve([0.5, 1]).to_frame().equals(old.solve([0.5, 1]).to_frame())
        assert new.solve(0.5).weights.equals(old.solve(0.5).weights)
        assert copy.deepcopy(old) is old
    assert repr(after["shown"]) == repr(before["shown"])
    assert after["shown"][3].to_frame().equals(before["shown"][3].to_frame())


def test_the_first_format_still_opens() -> None:
    saved, objectives, weights = pickle.loads(FIRST_FORMAT.read_bytes())
    found = [problem.solve(0.5).objective for problem in saved["problems"]]
    assert found == pytest.approx(objectives, rel=1e-5)
    assert saved["result"].to_dict() == weights
    assert all(map(repr, saved["shown"]))
    fund = saved["problems"][0]
    assert repr(fund.replace(**saved["parts"])) == repr(fund)


def test_a_pickle_names_no_private_module(returns: Any) -> None:
    words = {word for _, word, _ in pickletools.genops(pickle.dumps(everything(returns)))}
    assert {w for w in words if isinstance(w, str) and "tabufolio" in w} == {"tabufolio"}


def test_a_point_is_saved_without_its_frontier(problem: tbf.Problem) -> None:
    frontier = problem.solve(np.linspace(0, 1, 200))
    saved = pickle.dumps(frontier[150])
    assert len(saved) < len(pickle.dumps(frontier)) / 10
    assert pickle.loads(saved).to_dict() == frontier[150].to_dict()


def test_a_later_format_is_refused(problem: tbf.Problem, monkeypatch: pytest.MonkeyPatch) -> None:
    with monkeypatch.context() as patch:
        patch.setattr("tabufolio._saved.FORMAT", 99)
        saved = pickle.dumps(problem)
    with pytest.raises(tbf.InvalidArgumentError, match="Problem was saved in format 99"):
        pickle.loads(saved)
