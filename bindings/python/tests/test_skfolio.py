"""The estimator, in skfolio's and scikit-learn's model selection."""

import pickle
from typing import Any

import numpy as np
import pytest
import tabufolio as tbf
from skfolio.model_selection import WalkForward, cross_val_predict
from skfolio.optimization import EqualWeighted
from skfolio.pre_selection import SelectKExtremes
from sklearn import clone, config_context
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks
from tabufolio._handle import Handle
from tabufolio._labels import Labels
from tabufolio._tables import read_table
from tabufolio.skfolio import Optimizer

DATES = WalkForward(train_size=200, test_size=50)


@pytest.mark.parametrize("risk", ["variance", "cvar"])
def test_a_walk_forward_equals_a_loop(returns: Any, risk: str) -> None:
    backtest = cross_val_predict(Optimizer(max_held=3, risk=risk), returns, cv=DATES)
    assert len(backtest) == 4
    for portfolio, (training, test) in zip(backtest, DATES.split(returns), strict=True):
        weights = (
            tbf.Problem(scenarios=returns.iloc[training], max_held=3).min_risk(risk=risk).weights
        )
        np.testing.assert_allclose(portfolio.returns, returns.iloc[test] @ weights, atol=1e-9)


@pytest.mark.parametrize("risk", ["cvar", "mad"])
def test_the_exponential_estimator_weights_the_scenarios(returns: Any, risk: str) -> None:
    # The library makes an estimate's periods the scenarios, if the risk is chosen first.
    handle, history = Handle.new(Labels(range(8))), np.ascontiguousarray(returns)
    handle.set_options({"risk": risk, "estimator": "exponential", "half_life": 30})
    handle.call("problem_estimate_from_returns", history, *history.shape)

    model = Optimizer(risk=risk, estimator="exponential", half_life=30)
    for table in (returns, returns[::-1], history):
        result = model.fit(table).result_
        shares = read_table(handle, "explain_assets", model.weights_, 8)["risk"]
        assert result.risk == pytest.approx(shares.sum(), rel=1e-9)
        assert not result.warnings
    equal = Optimizer(risk=risk).fit(returns).result_.risk
    assert result.risk != pytest.approx(equal, rel=1e-3)
    for limits in ({"probabilities": None}, {"scenarios": returns}):
        assert model.set_params(limits=limits).fit(returns).result_.risk == pytest.approx(equal)


def test_a_trading_rule_carries_the_holdings_forward(returns: Any) -> None:
    start = dict.fromkeys(returns.columns, 0.125)
    model = Optimizer(limits={"turnover_limit": 0.1}, previous_weights=start | {"gone": 0.0})
    path = [portfolio.weights for portfolio in cross_val_predict(model, returns, cv=DATES)]
    turnover = abs(np.diff([list(start.values()), *path], axis=0)).sum(axis=1)
    assert turnover == pytest.approx(0.1)


def test_a_grid_search_over_a_pipeline(returns: Any) -> None:
    with config_context(transform_output="pandas"):
        pipeline = make_pipeline(SelectKExtremes(k=5), Optimizer("max_sharpe"))
        search = GridSearchCV(pipeline, {"optimizer__max_held": [1, 3]}, cv=DATES).fit(returns)
    best = search.best_estimator_[-1]
    assert len(set(search.cv_results_["mean_test_score"])) == 2
    assert np.count_nonzero(best.weights_) == best.max_held
    assert list(best.result_.assets) == list(best.feature_names_in_)


def test_scikit_learns_conventions(returns: Any) -> None:
    model = Optimizer("solve", 0.9, limits={"constraints": [tbf.Group([0, 1], 0.5)]})
    for check in ("no_attributes_set_in_init", "get_params_invariance", "set_params"):
        getattr(estimator_checks, f"check_{check}")("Optimizer", Optimizer())
    fitted = pickle.loads(pickle.dumps(clone(model).fit(returns.to_numpy())))
    assert fitted.n_features_in_ == 8
    assert np.array_equal(fitted.weights_, model.fit(returns).weights_)


def test_a_failed_fit_raises_or_falls_back(returns: Any) -> None:
    with pytest.raises(tbf.InvalidArgumentError, match="needs a level"):
        Optimizer("target_return").fit(returns)
    with pytest.raises(tbf.InfeasibleError):
        Optimizer("target_return", 1).fit(returns)
    fallen = Optimizer("target_return", 1, fallback=EqualWeighted()).fit(returns)
    assert fallen.weights_ == pytest.approx(0.125)
