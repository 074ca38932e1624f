# Solves the mandate on standard input. tests/parity/README.md has the format and the output.

library(tabufolio)

words <- strsplit(readLines("stdin"), " ", fixed = TRUE)
lines <- lapply(words, function(line) as.numeric(line[-1]))
names(lines) <- vapply(words, `[`, "", 1)

n <- lines$assets
k <- lines$factor_model[1]
model <- split(lines$factor_model[-1], rep(1:3, c(n * k, k * k, n)))
groups <- lapply(lines[names(lines) == "group"], function(v) {
  tbf_group(v[-(1:4)] + 1, v[1], v[2], v[3], v[4])
})
linear <- lapply(lines[names(lines) == "linear"], function(v) tbf_linear(v[-(1:2)], v[1], v[2]))

problem <- tbf_problem(
  lines$returns,
  tbf_factor_model(matrix(model[[1]], n, byrow = TRUE), matrix(model[[2]], k), model[[3]]),
  min_held = lines$cardinality[1],
  max_held = lines$cardinality[2],
  min_weight = lines$bounds[1],
  max_weight = lines$bounds[2],
  required = lines$require + 1,
  excluded = lines$exclude + 1,
  constraints = unname(c(groups, linear)),
  holdings = lines$holdings,
  turnover_limit = lines$turnover_limit,
  buy_cost = head(lines$trading_costs, n),
  sell_cost = tail(lines$trading_costs, n)
)

write_frontier <- function(problem, lambda) {
  result <- tbf_solve(problem, lambda, seed = lines$seed)
  writeLines(apply(weights(result, drop = FALSE), 1, function(row) {
    paste(sprintf("%.17f", row), collapse = " ")
  }))
}
write_frontier(problem, lines$frontier)

# What follows the first solve adds shorts and trading rules.
more <- lines[-seq_len(match("frontier", names(lines)))]
if (length(more) > 0) {
  problem <- update(
    problem,
    min_held = more$cardinality[1],
    max_held = more$cardinality[2],
    turnover_limit = more$turnover_limit,
    min_short = head(more$short_bounds, n),
    max_short = tail(more$short_bounds, n),
    min_budget = more$budget[1],
    max_budget = more$budget[2],
    gross_limit = more$gross_limit,
    borrow_cost = more$borrow_costs,
    trade_count_limit = more$trade_count_limit,
    fixed_cost = more$fixed_costs
  )
  write_frontier(problem, more$frontier)
}
