# Plots of a result. Each returns what it drew, invisibly.

plot.tbf_result <- function(x, which = NULL, reference = NULL, ...) {
  which <- which %||% if (nrow(x$points) == 1) "weights" else "frontier"
  which <- as_choice(which, c("frontier", "weights"), "`which`")
  solved <- !is.na(x$points$held)
  if (!any(solved)) {
    refuse("the result has no portfolio to plot: ", x$points$message[1])
  }
  drawn <- if (which == "frontier") {
    plot_frontier(x, solved, reference, ...)
  } else if (sum(solved) == 1) {
    plot_portfolio(x$weights[solved, , drop = FALSE], ...)
  } else {
    plot_composition(x, solved, ...)
  }
  invisible(drawn)
}

ink <- "#0072B2"

# Calls a plotting function with our settings, except where the user gave their own.
draw <- function(plotter, settings, ...) {
  given <- list(...)
  settings <- c(given, settings[setdiff(names(settings), names(given))])
  do.call(plotter, settings, quote = TRUE)
  settings
}

capitalised <- function(text) {
  paste0(toupper(substr(text, 1, 1)), substring(text, 2))
}

# The points are not joined: with a limit on holdings, what lies between two need not be feasible.
plot_frontier <- function(result, solved, reference, ...) {
  points <- result$points[solved, c("volatility", "return")]
  curve <- if (!is.null(reference)) {
    reference <- as_frontier(reference, "`reference`")
    reference <- reference[order(reference$return), ]
    data.frame(volatility = sqrt(reference$variance), return = reference$return)
  }
  settings <- list(
    x = points$volatility,
    y = points$return,
    xlim = range(points$volatility, curve$volatility),
    ylim = range(points$return, curve$return),
    xlab = capitalised(risk_name(result)),
    ylab = "Expected return",
    type = if (result$goal == "unconstrained" && nrow(points) > 1) "l" else "p",
    pch = 19,
    col = ink
  )
  used <- draw(graphics::plot.default, settings, ...)
  if (!is.null(curve)) {
    graphics::lines(curve, col = "grey40")
    graphics::legend(
      "bottomright",
      c("Portfolios", "Reference frontier"),
      col = c(used$col[1], "grey40"),
      pch = c(used$pch[1], NA),
      lty = c(NA, 1),
      bty = "n"
    )
  }
  points
}

# Makes room for `labels` in one margin, up to a third of the figure. Returns the old margins.
widen_margin <- function(side, labels, extra) {
  margins <- graphics::par("mai")
  needed <- max(graphics::strwidth(labels, "inches")) + extra
  margins[side] <- min(needed, graphics::par("fin")[1] / 3)
  graphics::par(mai = margins)
}

plot_portfolio <- function(weights, ...) {
  weights <- stats::setNames(weights[1, ], colnames(weights))
  held <- sort(weights[weights != 0])
  old <- widen_margin(2, names(held), 0.4)
  on.exit(graphics::par(old))
  settings <- list(
    height = held,
    horiz = TRUE,
    las = 1,
    xlim = range(pretty(c(0, held))),
    xlab = "Weight",
    col = ink,
    border = NA
  )
  draw(graphics::barplot, settings, ...)
  held
}

# One stacked bar for each point, from least to most risk. Small holdings share one colour.
plot_composition <- function(result, solved, ...) {
  rows <- which(solved)[order(result$points$level[solved], decreasing = result$goal == "lambda")]
  weights <- t(result$weights[rows, , drop = FALSE])
  weights <- weights[order(-rowSums(weights))[seq_len(sum(rowSums(weights) > 0))], , drop = FALSE]
  colours <- unname(grDevices::palette.colors(9, "Tableau 10"))
  if (nrow(weights) > length(colours)) {
    large <- seq_along(colours)
    rest <- matrix(colSums(weights[-large, , drop = FALSE]), 1)
    rownames(rest) <- counted(nrow(weights) - length(colours), "other")
    weights <- rbind(weights[large, ], rest)
    colours <- c(colours, "grey85")
  }
  old <- widen_margin(4, rownames(weights), 0.6)
  on.exit(graphics::par(old))
  settings <- list(
    height = weights,
    names.arg = format(result$points$level[rows], digits = 3),
    space = 0,
    las = 1,
    xlab = paste0(capitalised(level_name(result)), ", from least to most risk"),
    ylab = "Weight",
    col = colours,
    border = NA
  )
  used <- draw(graphics::barplot, settings, ...)
  graphics::legend(
    "topleft",
    rev(rownames(weights)),
    fill = rev(rep_len(used$col, nrow(weights))),
    inset = c(0.98, 0),
    border = NA,
    bty = "n",
    xpd = NA
  )
  weights
}
