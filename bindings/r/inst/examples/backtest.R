# A rolling backtest on a cluster. Each window is estimated and solved by one worker.
#
#   Rscript backtest.R
#
# To spread it over machines, give makeCluster() their host names. Each needs R and this package.

library(parallel)
library(tabufolio)

# Ten years of made-up weekly returns: one market factor, and noise.
set.seed(1)
weeks <- 520
assets <- sprintf("S%02d", 1:60)
market <- rnorm(weeks, mean = 0.0015, sd = 0.02)
returns <- market %o% runif(60, 0.4, 1.6) + rnorm(weeks * 60, sd = 0.03)
colnames(returns) <- assets

# Picks 10 assets from the two years up to `week`, and holds them for the next quarter.
rebalance <- function(week, seed, returns) {
  past <- returns[(week - 103):week, ]
  estimate <- tabufolio::tbf_estimate(past, "returns", "ledoit-wolf", periods_per_year = 52)
  problem <- tabufolio::tbf_problem(estimate, max_held = 10, min_weight = 0.02, max_weight = 0.25)
  held <- weights(tabufolio::tbf_solve(problem, lambda = 0.95, seed = seed))
  growth <- apply(1 + returns[week + 1:13, ], 2, prod)
  data.frame(
    week,
    held = sum(held > 0),
    portfolio = sum(held * growth) - 1,
    equal = mean(growth) - 1
  )
}

# The seeds are drawn here, so the result does not depend on which worker gets which window.
dates <- seq(104, weeks - 13, by = 13)
seeds <- sample.int(1e6, length(dates))

cluster <- makeCluster(2)
quarters <- tryCatch(
  clusterMap(cluster, rebalance, dates, seeds, MoreArgs = list(returns = returns)),
  finally = stopCluster(cluster)
)
quarters <- do.call(rbind, quarters)

print(head(quarters), digits = 3)
yearly <- function(x) c(return = prod(1 + x)^(4 / length(x)) - 1, volatility = 2 * sd(x))
print(sapply(quarters[c("portfolio", "equal")], yearly), digits = 3)
