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
  } else if (all(x$weights[solved, ] == 0)) {
    plot_empty(...)
  } else if (sum(solved) == 1) {
    plot_portfolio(x$weights[solved, , drop = FALSE], ...)
  } else {
    plot_composition(x, solved, ...)
  }
  if (which == "weights" && sum(solved) == 1 && has_scenario_risk(x)) {
    point <- x$points[solved, ]
    graphics::mtext(risk_sentence(x, point$risk, point$value_at_risk), line = 0.25)
  }
  invisible(drawn)
}

ink <- "#0072B2"
short_ink <- "#D55E00"
reference_ink <- "grey40"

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

# The reference's risk, on the scale of the result's, and its return, in rising order of return.
reference_curve <- function(result, reference) {
  if (has_scenario_risk(result)) {
    curve <- as_reference(reference, result, "risk")
  } else {
    curve <- as_reference(reference, result, "variance")
    curve$risk <- sqrt(curve$variance)
  }
  curve[order(curve$return), c("risk", "return")]
}

# The points are not joined: with a limit on holdings, what lies between two need not be feasible.
# Under scenario risk, each has an open circle at its value at risk.
plot_frontier <- function(result, solved, reference, ...) {
  has_tail <- has_scenario_risk(result)
  risks <- if (has_tail) c("risk", "value_at_risk") else "volatility"
  points <- result$points[solved, c(risks, "return")]
  curve <- if (!is.null(reference)) reference_curve(result, reference)
  labels <- c(risk_name(result), if (has_tail) value_at_risk_name(result))
  settings <- list(
    x = points[[1]],
    y = points$return,
    xlim = range(unlist(points[risks]), curve$risk),
    ylim = range(points$return, curve$return),
    xlab = capitalised(paste(labels, collapse = " and ")),
    ylab = "Expected return",
    type = if (result$goal == "unconstrained" && nrow(points) > 1) "l" else "p",
    pch = 19,
    col = ink
  )
  used <- draw(graphics::plot.default, settings, ...)
  if (has_tail) {
    graphics::points(points$value_at_risk, points$return, pch = 1, col = used$col)
  }
  if (!is.null(curve)) {
    graphics::lines(curve, col = reference_ink)
  }
  frontier_legend(if (has_tail) capitalised(labels) else "Portfolios", used, !is.null(curve))
  points
}

# `labels` are those of the portfolios' risk, and perhaps of their value at risk.
frontier_legend <- function(labels, used, has_reference) {
  joined <- used$type == "l"
  key <- data.frame(
    legend = c(labels[1], labels[2], "Reference frontier"),
    pch = c(if (joined) NA else used$pch[1], 1, NA),
    lty = c(if (joined) 1 else NA, NA, 1)
  )
  shown <- c(TRUE, length(labels) > 1, has_reference)
  if (sum(shown) > 1) {
    colours <- c(used$col[1], used$col[1], reference_ink)[shown]
    do.call(graphics::legend, c("bottomright", key[shown, ], list(col = colours, bty = "n")))
  }
}

# Makes room for `labels` in one margin, up to a third of the figure. Returns the old margins.
widen_margin <- function(side, labels, extra) {
  margins <- graphics::par("mai")
  needed <- max(graphics::strwidth(labels, "inches")) + extra
  margins[side] <- min(needed, graphics::par("fin")[if (side == 1) 2 else 1] / 3)
  graphics::par(mai = margins)
}

plot_empty <- function(...) {
  settings <- list(x = 0, y = 0, type = "n", axes = FALSE, xlab = "", ylab = "")
  draw(graphics::plot.default, settings, ...)
  graphics::text(0, 0, "The portfolio is empty: all is in cash")
  stats::setNames(numeric(), character())
}

# Bars lie on their side, unless there are shorts: then they stand, with the shorts below the axis.
plot_portfolio <- function(weights, ...) {
  weights <- stats::setNames(weights[1, ], colnames(weights))
  standing <- any(weights < 0)
  held <- sort(weights[weights != 0], decreasing = standing)
  old <- widen_margin(if (standing) 1 else 2, names(held), 0.4)
  on.exit(graphics::par(old))
  limits <- range(pretty(c(0, held)))
  settings <- c(
    list(height = held, col = unname(ifelse(held > 0, ink, short_ink)), border = NA),
    if (standing) {
      list(horiz = FALSE, las = 2, ylim = limits, ylab = "Weight")
    } else {
      list(horiz = TRUE, las = 1, xlim = limits, xlab = "Weight")
    }
  )
  used <- draw(graphics::barplot, settings, ...)
  if (standing && !used$horiz) {
    graphics::abline(h = 0)
  }
  held
}

# The first `most` rows, and one more with the sum of the others.
lumped <- function(weights, most) {
  if (nrow(weights) <= most) {
    return(weights)
  }
  large <- seq_len(most)
  rest <- matrix(colSums(weights[-large, , drop = FALSE]), 1)
  rownames(rest) <- counted(nrow(weights) - most, "other")
  rbind(weights[large, ], rest)
}

# One stacked bar for each point, from least to most risk, with the shorts stacked below the axis.
# Small holdings share one colour.
plot_composition <- function(result, solved, ...) {
  rows <- which(solved)[order(result$points$level[solved], decreasing = result$goal == "lambda")]
  weights <- t(result$weights[rows, , drop = FALSE])
  sizes <- rowSums(abs(weights))
  weights <- weights[order(-sizes)[seq_len(sum(sizes > 0))], , drop = FALSE]
  colours <- unname(grDevices::palette.colors(9, "Tableau 10"))
  long <- lumped(pmax(weights, 0), length(colours))
  short <- lumped(pmin(weights, 0), length(colours))
  old <- widen_margin(4, rownames(long), 0.6)
  on.exit(graphics::par(old))
  settings <- list(
    height = long,
    names.arg = format(result$points$level[rows], digits = 3),
    space = 0,
    las = 1,
    xlab = paste0(capitalised(level_name(result)), ", from least to most risk"),
    ylab = "Weight",
    ylim = if (any(short < 0)) range(pretty(c(colSums(short), colSums(long)))),
    col = c(colours, "grey85"),
    border = NA
  )
  used <- draw(graphics::barplot, settings, ...)
  if (any(short < 0)) {
    draw(
      graphics::barplot,
      used,
      height = short,
      add = TRUE,
      axes = FALSE,
      axisnames = FALSE,
      ann = FALSE
    )
    graphics::abline(h = 0)
  }
  graphics::legend(
    "topleft",
    rev(rownames(long)),
    fill = rev(rep_len(used$col, nrow(long))),
    inset = c(0.98, 0),
    border = NA,
    bty = "n",
    xpd = NA
  )
  long + short
}
