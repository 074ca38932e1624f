"""The functions of include/tabufolio.h, and the loading of the library that has them."""

import ctypes
import os
import sys
from functools import cache
from pathlib import Path
from typing import Any

SIZE_MAX = ctypes.c_size_t(-1).value

# A letter for each C type. The first in a signature is the result.
TYPES: dict[str, Any] = {
    "v": None,
    "i": ctypes.c_int32,
    "u": ctypes.c_uint32,
    "l": ctypes.c_int64,
    "n": ctypes.c_size_t,
    "d": ctypes.c_double,
    "s": ctypes.c_char_p,
    "p": ctypes.c_void_p,
}

SIGNATURES = {
    "abi_version": "u",
    "version": "s",
    "status_name": "s i",
    "problem_new": "i np",
    "problem_clone": "i pp",
    "problem_free": "v p",
    "problem_error": "s p",
    "problem_assets": "i pp",
    "problem_set_asset_names": "i ppn",
    "problem_set_returns": "i ppn",
    "problem_set_covariance": "i ppn",
    "problem_set_factor_model": "i pnppp",
    "problem_set_scenarios": "i ppnnp",
    "problem_set_start": "i ppn",
    "problem_set_option_int": "i psl",
    "problem_set_option_double": "i psd",
    "problem_set_option_string": "i pss",
    "problem_set_cardinality": "i pnn",
    "problem_set_bounds": "i pdd",
    "problem_set_asset_bounds": "i pppn",
    "problem_require": "i ppn",
    "problem_exclude": "i ppn",
    "problem_add_group": "i ppnddnn",
    "problem_add_linear": "i ppndd",
    "problem_name_constraint": "i ps",
    "problem_set_benchmark": "i ppn",
    "problem_clear": "i ps",
    "problem_set_short_bounds": "i pppn",
    "problem_set_budget": "i pdd",
    "problem_set_cash_return": "i pd",
    "problem_set_gross_limit": "i pd",
    "problem_set_side": "i psddnn",
    "problem_set_borrow_costs": "i ppn",
    "problem_set_concentration_limit": "i pdd",
    "problem_add_risk_limit": "i ppnd",
    "problem_set_holdings": "i ppn",
    "problem_set_turnover_limit": "i pd",
    "problem_set_trading_costs": "i pppn",
    "problem_set_trade_count_limit": "i pn",
    "problem_set_min_trades": "i ppn",
    "problem_set_fixed_costs": "i ppn",
    "problem_set_market_impact": "i ppnd",
    "problem_set_lots": "i ppn",
    "problem_set_account": "i ppppnd",
    "problem_set_progress_callback": "i ppp",
    "progress_value": "i psp",
    "solve": "i pdp",
    "solve_frontier": "i ppnp",
    "solve_target_return": "i ppnp",
    "solve_target_risk": "i ppnp",
    "solve_max_sharpe": "i pdp",
    "solve_max_information_ratio": "i pdp",
    "solve_unconstrained_frontier": "i pnp",
    "result_count": "i pp",
    "result_assets": "i pp",
    "result_outcome": "i pnp",
    "result_weights": "i pnpn",
    "result_value": "i pnsp",
    "result_message": "i pnp",
    "result_stop_reason": "i pp",
    "result_warning_count": "i pp",
    "result_warning": "i pnp",
    "result_free": "v p",
    "table_size": "i ppp",
    "table_column": "i pnpp",
    "table_number": "i pnsp",
    "table_text": "i pnsp",
    "table_free": "v p",
    "explain_assets": "i ppnp",
    "explain_factors": "i ppnp",
    "explain_constraints": "i ppnsdp",
    "orders": "i ppnpp",
    "problem_estimate_from_returns": "i ppnn",
    "problem_estimate_from_prices": "i ppnn",
    "problem_estimate_value": "i psp",
    "problem_set_repaired_covariance": "i ppnp",
    "problem_returns": "i ppn",
    "problem_covariance": "i ppn",
    "frontier_error": "i pssppnppnp",
}

# These release the GIL. The rest are brief, and would only wait to get it back.
SLOW = (
    "solve",
    "explain",
    "problem_estimate_from",
    "problem_covariance",
    "problem_returns",
    "problem_set_covariance",
    "problem_set_factor_model",
    "problem_set_repaired_covariance",
    "problem_set_scenarios",
)


@cache
def library() -> ctypes.CDLL:
    """The package's own library, or the build that TABUFOLIO_LIBRARY names."""
    suffix = {"darwin": ".dylib", "win32": ".dll"}.get(sys.platform, ".so")
    own = Path(__file__).with_name(f"libtabufolio{suffix}")
    return ctypes.CDLL(os.environ.get("TABUFOLIO_LIBRARY") or str(own))


@cache
def function(name: str) -> Any:
    """The C function tbf_`name`."""
    prototype = ctypes.CFUNCTYPE if name.startswith(SLOW) else ctypes.PYFUNCTYPE
    types = [TYPES[letter] for letter in SIGNATURES[name].replace(" ", "")]
    return prototype(*types)((f"tbf_{name}", library()))
