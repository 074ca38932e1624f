"""The textbook mixed-integer model in CPLEX and SCIP, where they are installed, on one thread."""

import importlib.util
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from measures import Floats

# Lifts weekly variances clear of the peers' absolute tolerances.
LIFT = 1e4
GAP = 1e-6


@dataclass
class Instance:
    """Exactly `held` assets, each with at least `buy_in`."""

    mean: Floats
    covariance: Floats
    held: int
    buy_in: float

    def objective(self, level: float, weights: Floats) -> float:
        return float(
            level * weights @ self.covariance @ weights - (1 - level) * self.mean @ weights
        )


@dataclass
class Run:
    seconds: float  # The solve alone, without building the model.
    proved: bool
    weights: Floats | None


def run_cplex(instance: Instance, level: float, limit: float) -> Run:
    import cplex

    n, model = instance.mean.size, cplex.Cplex()
    model.set_results_stream(None)
    model.set_log_stream(None)
    model.set_warning_stream(None)
    weights = list(model.variables.add(obj=list((level - 1) * LIFT * instance.mean), ub=[1.0] * n))
    chosen = list(model.variables.add(types=["B"] * n))
    add = model.linear_constraints.add
    add([[weights, [1.0] * n], [chosen, [1.0] * n]], "EE", [1.0, instance.held])
    for pair in map(list, zip(weights, chosen, strict=True)):
        add([[pair, [1.0, -instance.buy_in]], [pair, [1.0, -1.0]]], "GL", [0.0, 0.0])
    if level > 0:
        rows = [[weights, list(2 * level * LIFT * row)] for row in instance.covariance]
        model.objective.set_quadratic(rows + [[[], []] for _ in chosen])
    model.parameters.threads.set(1)
    model.parameters.timelimit.set(limit)
    model.parameters.mip.tolerances.mipgap.set(GAP)
    start = time.perf_counter()
    model.solve()
    seconds, solution = time.perf_counter() - start, model.solution
    found = np.array(solution.get_values(weights)) if solution.is_primal_feasible() else None
    return Run(seconds, "optimal" in solution.get_status_string(), found)


def run_scip(instance: Instance, level: float, limit: float) -> Run:
    from pyscipopt import Model, quicksum

    n, model = instance.mean.size, Model()
    model.hideOutput()
    weights = [model.addVar(ub=1) for _ in range(n)]
    chosen = [model.addVar(vtype="B") for _ in range(n)]
    model.addCons(quicksum(weights) == 1)
    model.addCons(quicksum(chosen) == instance.held)
    for weight, is_chosen in zip(weights, chosen, strict=True):
        model.addCons(weight >= instance.buy_in * is_chosen)
        model.addCons(weight <= is_chosen)
    # SCIP's objective is linear, so the risk goes in a constraint.
    risk, hessian = model.addVar(), level * LIFT * instance.covariance
    if level > 0:
        terms = (hessian[i, j] * weights[i] * weights[j] for i in range(n) for j in range(n))
        model.addCons(quicksum(terms) <= risk)
    reward = quicksum(mean * weight for mean, weight in zip(instance.mean, weights, strict=True))
    model.setObjective(risk - (1 - level) * LIFT * reward)
    model.setParams({"limits/time": limit, "limits/gap": GAP})
    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start
    found = np.array([model.getVal(weight) for weight in weights]) if model.getNSols() else None
    return Run(seconds, model.getStatus() in ("optimal", "gaplimit"), found)


def installed() -> dict[str, Callable[[Instance, float, float], Run]]:
    known = {"CPLEX": ("cplex", run_cplex), "SCIP": ("pyscipopt", run_scip)}
    return {name: run for name, (module, run) in known.items() if importlib.util.find_spec(module)}
