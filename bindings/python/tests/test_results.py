"""Results: levels with no portfolio, explanations, printing and plots."""

from typing import Any
from xml.etree import ElementTree

import numpy as np
import pytest
import tabufolio as tbf
from markets import NAMES, factor_parts
from matplotlib.figure import Figure


def test_a_frontier_is_a_sequence_of_results(problem: tbf.Problem) -> None:
    frontier = problem.replace(max_held=3).solve([1, 0, 0.5])
    assert [point.level for point in frontier] == [1, 0, 0.5]
    assert frontier[-2].to_dict() == {"H": 1.0}
    assert list(frontier.to_frame().volatility) == [point.volatility for point in frontier]
    assert np.array_equal(frontier.weights.loc[2], frontier[2].weights)
    with pytest.raises(IndexError):
        frontier[3]
    with pytest.raises(tbf.InvalidArgumentError, match="holdings is a frontier"):
        problem.replace(holdings=frontier)


def test_one_level_with_no_portfolio_raises(problem: tbf.Problem) -> None:
    with pytest.raises(tbf.InfeasibleError):
        problem.target_return(5)
    with pytest.raises(tbf.NoSolutionError):
        problem.max_sharpe(5)
    with pytest.raises(tbf.InfeasibleError, match="0.2"):
        problem.replace(max_held=2, max_weight=0.2).solve([0, 1])


def test_a_frontier_warns_of_such_levels_at_the_caller(problem: tbf.Problem) -> None:
    with pytest.warns(tbf.NoSolutionWarning, match=r"at level 5 \(nor at 1 more\)") as caught:
        frontier = problem.target_return([0.1, 5, 6])
    assert caught[0].filename == __file__
    assert [point.outcome for point in frontier] == ["optimal", "infeasible", "infeasible"]
    assert frontier.weights.loc[1].isna().all()
    assert np.isnan(frontier.volatility).tolist() == [False, True, True]
    assert f"No portfolio: {frontier[1].message}" in repr(frontier[1])
    with pytest.raises(tbf.InvalidArgumentError, match="no portfolio"):
        problem.explain(frontier[1])


def test_the_librarys_warnings_are_raised_and_kept(problem: tbf.Problem) -> None:
    with pytest.warns(tbf.TabufolioWarning) as caught:
        result = problem.replace(benchmark={"A": 1}).max_sharpe(0.01)
    assert result.warnings == tuple(str(warning.message) for warning in caught)
    assert result.warnings[0] in repr(result)


def test_the_information_ratio_is_the_best_of_a_frontier(problem: tbf.Problem) -> None:
    tracker = problem.replace(benchmark=np.full(8, 0.125))
    best, others = tracker.max_information_ratio(0.01), tracker.solve(np.linspace(0, 0.99, 200))
    ratios = (others.active_return - 0.01) / others.volatility
    assert -best.objective == pytest.approx(ratios.max(), rel=1e-3)


def test_an_explanation_agrees_with_numpy(mean: Any) -> None:
    loadings, factors, specific = factor_parts()
    constraints: Any = {
        "tilt": tbf.Linear({"A": 1}, 0.2),
        "late": tbf.Group(NAMES[5:], max_weight=0.3),
    }
    problem = tbf.Problem(
        mean,
        tbf.FactorModel(loadings, factors, specific),
        constraints=constraints,
        risk_limits={"total": tbf.RiskLimit(1)},
    )
    result = problem.solve(0.6)
    why, weights = problem.explain(result), result.weights
    risks = weights * (problem.covariance @ weights) / result.volatility
    assert why.assets["risk"] == pytest.approx(risks[why.assets["asset"]].to_numpy())
    assert why.factors is not None
    assert why.factors["factor"] == ["market", "value", "specific"]
    assert why.factors["exposure"][:2] == pytest.approx((weights @ loadings).to_numpy())
    rows, step = why.constraints.to_frame().set_index(["kind", "subject"]), 1e-6
    looser = constraints | {"late": tbf.Group(NAMES[5:], max_weight=0.3 + step)}
    slope = (problem.replace(constraints=looser).solve(0.6).objective - result.objective) / step
    assert rows.shadow_price["group_weight", "late"] == pytest.approx(slope, rel=1e-3)
    assert rows.value["linear", "tilt"] == pytest.approx(weights["A"])
    assert '"total"' in rows.constraint["risk_limit", "total"]
    assert (why.goal, why.level) == ("lambda", 0.6)
    with pytest.raises(tbf.InvalidArgumentError, match="needs its target"):
        problem.explain(weights, goal="target_risk")


def test_frontier_errors(problem: tbf.Problem) -> None:
    reference = problem.replace(max_held=1).unconstrained_frontier(50)
    assert reference.held.max() > 1
    riskier = {"expected_return": reference.expected_return, "variance": 1.1 * reference.variance}
    assert tbf.frontier_error(riskier, reference.to_frame(), "risk") == pytest.approx(10)
    assert tbf.frontier_error(reference, reference) == pytest.approx(0, abs=1e-9)
    with pytest.raises(tbf.InvalidArgumentError, match="columns"):
        tbf.frontier_error([1, 2], reference)


def test_a_result_prints_as_text_and_as_html() -> None:
    problem = tbf.Problem({"A&B": 0.1, "<C>": 0.2}, np.diag([0.03, 0.01]))
    result = problem.min_risk()
    assert repr(result).splitlines()[-3:] == ["asset  weight", "<C>      0.75", "A&B      0.25"]
    for shown in (result, problem.explain(result)):
        page = ElementTree.fromstring(f"<div>{shown._repr_html_()}</div>")
        assert {"A&B", "<C>", "0.75"} <= {cell.text for cell in page.iter("td")}
    assert len(repr(problem.solve(np.linspace(0, 1, 500))).splitlines()) < 30


def test_plots_show_the_figures(problem: tbf.Problem) -> None:
    def axes() -> Any:
        return Figure().add_subplot()

    frontier = problem.replace(max_short=0.2).solve([0.2, 0.6, 1])
    bars: Any = frontier[0].plot(ax=axes())
    drawn = zip(bars.get_yticklabels(), bars.patches, strict=True)
    assert {name.get_text(): bar.get_width() for name, bar in drawn} == frontier[0].to_dict()
    lines: Any = frontier.plot(reference=problem.unconstrained_frontier(9), ax=axes()).lines
    assert np.array_equal(lines[0].get_data(), (frontier.volatility, frontier.expected_return))
    assert np.shape(lines[1].get_data()) == (2, 9)
    stacks: Any = frontier.plot("weights", ax=axes())
    heights = np.reshape([bar.get_height() for bar in stacks.patches], (-1, 3))
    assert abs(heights).sum(axis=0) == pytest.approx(frontier.gross[::-1])
