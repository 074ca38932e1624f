# The calls that hand a mandate to the library.

# Replaces the handle's whole mandate with the problem's.
send_mandate <- function(handle, problem) {
  .Call(C_clear, handle, "constraints")
  send_positions(handle, problem)
  send_exposure(handle, problem)
  send_trading(handle, problem)
}

for_every_asset <- function(problem, name) {
  rep_len(problem[[name]], length(assets_of(problem)))
}

# Calls `send` on each item of a named list, and has an error name the item.
send_each <- function(items, noun, send) {
  for (name in names(items)) {
    reworded(
      send(items[[name]], name),
      function(message) paste0("in ", noun, " ", quoted(name), ": ", message)
    )
  }
}

# A buy-in for each cap. One that is common to all spares the assets whose cap of 0 rules them out.
paired_bounds <- function(buy_in, cap) {
  if (length(buy_in) == 1 && any(cap == 0) && any(cap != 0)) {
    buy_in <- ifelse(cap == 0, 0, buy_in)
  }
  count <- max(length(buy_in), length(cap))
  list(buy_in = rep_len(buy_in, count), cap = rep_len(cap, count))
}

send_positions <- function(handle, problem) {
  assets <- assets_of(problem)
  .Call(C_set_cardinality, handle, problem$min_held, problem$max_held)
  bounds <- paired_bounds(problem$min_weight, problem$max_weight)
  .Call(C_set_bounds, handle, bounds$buy_in, bounds$cap)
  .Call(C_require, handle, match(problem$required, assets))
  .Call(C_exclude, handle, match(problem$excluded, assets))
  send_each(problem$constraints, "constraint", function(constraint, name) {
    send_constraint(handle, constraint, name, assets)
  })
  if (!is.null(problem$benchmark)) {
    .Call(C_set_benchmark, handle, problem$benchmark)
  }
}

send_constraint <- function(handle, constraint, name, assets) {
  if (inherits(constraint, "tbf_group")) {
    members <- select_assets(constraint$assets, assets, "`assets`")
    .Call(
      C_add_group,
      handle,
      members,
      constraint$min_weight,
      constraint$max_weight,
      constraint$min_held,
      constraint$max_held
    )
  } else {
    coefficients <- per_asset(constraint$coefficients, assets, "`coefficients`", default = 0)
    .Call(C_add_linear, handle, coefficients, constraint$lower, constraint$upper)
  }
  .Call(C_name_constraint, handle, name)
}

# An end that is not given is 1, or else equals the other end if 1 is on the wrong side of that.
budget_range <- function(problem) {
  c(
    problem$min_budget %||% min(problem$max_budget, 1),
    problem$max_budget %||% max(problem$min_budget, 1)
  )
}

send_exposure <- function(handle, problem) {
  send_shorts(handle, problem)
  if (is_given(problem, "min_budget", "max_budget")) {
    budget <- budget_range(problem)
    .Call(C_set_budget, handle, budget[1], budget[2])
  }
  .Call(C_set_cash_return, handle, problem$cash_return)
  .Call(C_set_gross_limit, handle, problem$gross_limit)
  for (name in c("long", "short")) {
    side <- problem[[name]]
    if (!is.null(side)) {
      .Call(
        C_set_side,
        handle,
        name,
        side$min_weight,
        side$max_weight,
        side$min_held,
        side$max_held
      )
    }
  }
  concentration <- c(problem$concentration_threshold, problem$concentration_limit)
  if (length(concentration) == 1) {
    refuse("`concentration_threshold` and `concentration_limit` must be given together")
  } else if (length(concentration) == 2) {
    .Call(C_set_concentration_limit, handle, concentration[1], concentration[2])
  }
  send_each(problem$risk_limits, "risk limit", function(limit, name) {
    limit <- remade(limit, "tbf_risk_limit", "it")
    .Call(C_add_risk_limit, handle, risk_benchmark(limit$benchmark, problem), limit$volatility)
  })
}

send_shorts <- function(handle, problem) {
  if (any(problem$max_short != 0)) {
    bounds <- paired_bounds(problem$min_short, for_every_asset(problem, "max_short"))
    .Call(C_set_short_bounds, handle, bounds$buy_in, bounds$cap)
  } else if (any(problem$min_short != 0)) {
    refuse("`min_short` is given, but `max_short` is 0, which allows no short position")
  }
  if (any(problem$borrow_cost != 0)) {
    .Call(C_set_borrow_costs, handle, for_every_asset(problem, "borrow_cost"))
  }
}

risk_benchmark <- function(benchmark, problem) {
  if (isFALSE(benchmark)) {
    numeric(length(assets_of(problem)))
  } else if (isTRUE(benchmark)) {
    problem$benchmark %||% refuse("`benchmark` is TRUE, but the problem has no benchmark")
  } else {
    as_weights(benchmark, assets_of(problem), "`benchmark`")
  }
}

send_trading <- function(handle, problem) {
  each <- function(name) for_every_asset(problem, name)
  if (!is.null(problem$account)) {
    send_account(handle, problem)
  }
  if (!is.null(problem$holdings)) {
    .Call(C_set_holdings, handle, problem$holdings)
  }
  if (any(problem$lot != 0)) {
    .Call(C_set_lots, handle, each("lot"))
  }
  .Call(C_set_turnover_limit, handle, problem$turnover_limit)
  .Call(C_set_trade_count_limit, handle, problem$trade_count_limit)
  if (any(problem$buy_cost != 0, problem$sell_cost != 0)) {
    .Call(C_set_trading_costs, handle, each("buy_cost"), each("sell_cost"))
  }
  if (is_given(problem, "min_trade")) {
    .Call(C_set_min_trades, handle, each("min_trade"))
  }
  if (is_given(problem, "fixed_cost")) {
    .Call(C_set_fixed_costs, handle, each("fixed_cost"))
  }
  if (is_given(problem, "impact", "impact_exponent")) {
    .Call(C_set_market_impact, handle, each("impact"), problem$impact_exponent)
  }
}
