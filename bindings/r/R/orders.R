# An account in shares and money, and the orders that take it to a portfolio.

tbf_account <- function(prices, shares = 0, cash = NULL, value = NULL, deposit = 0, lot_size = 1) {
  if (missing(prices)) {
    refuse("`prices` is missing; an account needs one for each asset")
  }
  if (!is.null(cash) && !is.null(value)) {
    refuse("give `cash` or `value`, but not both")
  }
  account <- list(
    prices = prices,
    shares = shares,
    cash = if (!is.null(cash)) as_number(cash, "`cash`"),
    value = if (!is.null(value)) as_number(value, "`value`"),
    deposit = as_number(deposit, "`deposit`"),
    lot_size = lot_size
  )
  structure(account, class = "tbf_account")
}

aligned_account <- function(account, assets) {
  each <- function(name, default) {
    given <- one_or_per_asset(account[[name]], assets, paste0("`", name, "`"), default)
    stats::setNames(rep_len(given, length(assets)), assets)
  }
  account$prices <- per_asset(account$prices, assets, "`prices`")
  account$shares <- each("shares", default = 0)
  account$lot_size <- each("lot_size", default = 1)
  account
}

# The balance before any order, with the deposit.
account_cash <- function(account) {
  invested <- sum(account$prices * account$shares)
  (account$cash %||% if (is.null(account$value)) 0 else account$value - invested) + account$deposit
}

send_account <- function(handle, problem) {
  if (!is.null(problem$holdings)) {
    refuse("an `account` gives the holdings in shares, so `holdings` must be NULL")
  }
  if (any(problem$lot != 0)) {
    refuse("an `account` gives the lots in shares, as `lot_size`, so `lot` must be 0")
  }
  account <- problem$account
  .Call(
    C_set_account,
    handle,
    account$prices,
    account$shares,
    account$lot_size,
    account_cash(account)
  )
}

tbf_orders <- function(problem, portfolio, point = NULL) {
  handle <- clone_handle(problem)
  on.exit(.Call(C_problem_free, handle))
  if (is.null(problem[["account"]])) {
    refuse("orders need an account; give the problem `account = tbf_account(...)`")
  }
  portfolio <- one_point(portfolio, point, "`portfolio`")
  found <- .Call(C_orders, handle, as_weights(portfolio, assets_of(problem), "`portfolio`"))
  orders <- list(orders = as_table(found$table, "asset"), cash_left = found$cash_left)
  structure(orders, class = "tbf_orders")
}

# nolint start: object_name_linter. The generic names `row.names`.
as.data.frame.tbf_orders <- function(x, row.names = NULL, optional = FALSE, ...) {
  as.data.frame(x$orders, row.names = row.names, optional = optional)
}
# nolint end

print.tbf_orders <- function(x, ...) {
  shown <- x$orders[names(x$orders) != "index"]
  cat(counted(nrow(shown), "order"), "\n", sep = "")
  if (nrow(shown) > 0) {
    amounts <- c("value", "cost", "cash")
    shown[amounts] <- lapply(shown[amounts], money)
    shown$shares <- format(shown$shares, scientific = FALSE, big.mark = ",", drop0trailing = TRUE)
    shown$price <- format(shown$price, scientific = FALSE, big.mark = ",", nsmall = 2)
    print(shown, row.names = FALSE)
  }
  cat("Cash left: ", money(x$cash_left), "\n", sep = "")
  invisible(x)
}

# Adding 0 turns -0 into 0.
money <- function(amounts) {
  formatC(round(amounts, 2) + 0, format = "f", digits = 2, big.mark = ",")
}
