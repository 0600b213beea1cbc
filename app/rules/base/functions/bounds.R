# ---- Bounds by recursive integration in base R. NA marks a bound to be solved, and Inf an absent one ----

# What a rule has spent by each look. The last look is due all that is left.
due <- function(rule, total, t) {
  t <- pmin(t, 1)
  spent <- switch(rule$method,
    "lan-demets-obrien-fleming" = 2 * pnorm(qnorm(total / 2) / sqrt(t)),
    "lan-demets-pocock" = total * log1p((exp(1) - 1) * t),
    "kim-demets" = total * t^rule$rho,
    "hwang-shih-decani" = total * if (rule$gamma == 0) t else expm1(-rule$gamma * t) / expm1(-rule$gamma),
    "user" = total * approx(c(0, rule$fractions), c(0, rule$cumulative / max(rule$cumulative)), t)$y,
    0 * t
  )
  c(head(spent, -1), total)
}

gauss <- eigen(outer(1:8, 1:8, function(i, j) (abs(i - j) == 1) * pmin(i, j) / sqrt(4 * pmin(i, j)^2 - 1)))

# The trials still running: their chance at each value of z * sqrt(t), less its mean.
start <- function(drift) list(t = 0, x = 0, chance = 1, drift = drift)
beyond <- function(paths, t, z, side) {
  sum(paths$chance * pnorm(side * (paths$x - z * sqrt(t) + paths$drift * t) / sqrt(t - paths$t)))
}
bound_for <- function(paths, t, amount, side) {
  if (amount <= 1e-300) return(side * Inf)
  if (amount >= sum(paths$chance)) return(-side * Inf)
  gap <- function(z) log(max(beyond(paths, t, z, side), 1e-305) / amount)
  uniroot(gap, paths$drift * sqrt(t) + c(-40, 40), tol = 1e-10)$root
}
onward <- function(paths, t, k, lower, upper) {
  if (k == length(t)) return(paths)
  ends <- c(lower, upper) - paths$drift * sqrt(t[k])
  ends <- pmin(pmax(ends, -9), if (is.finite(upper)) 38 else 12) * sqrt(t[k])
  panels <- max(1, ceiling(diff(ends) / (1.5 * sqrt(min(t[k] - paths$t, t[k + 1] - t[k])))))
  width <- max(diff(ends), 0) / panels
  x <- ends[1] + width * (rep(seq_len(panels) - 0.5, each = 8) + gauss$values / 2)
  density <- vapply(x, function(at) sum(paths$chance * dnorm(at - paths$x, sd = sqrt(t[k] - paths$t))), 0)
  list(t = t[k], x = x, chance = density * width * gauss$vectors[1, ]^2, drift = paths$drift)
}

# Solves the open upper bounds in turn, and gives what has been spent. `floor(k, upper)` is the lower limit of look k.
spend <- function(t, upper, due, floor, drift = 0) {
  paths <- start(drift); spent <- 0 * t
  for (k in seq_along(t)) {
    if (is.na(upper[k])) upper[k] <- bound_for(paths, t[k], (due[k] - sum(spent)) * (due[k] > sum(spent) * (1 + 1e-7)), 1)
    spent[k] <- beyond(paths, t[k], upper[k], 1)
    paths <- onward(paths, t, k, floor(k, upper), upper[k])
  }
  list(upper = upper, spent = cumsum(spent))
}

# A spending function is read at `time`, and the correlations come from `t`.
level <- function(rule, alpha, t, upper, floor, time = t) {
  open <- is.na(upper) & seq_along(t) < length(t)
  if (rule$method == "haybittle-peto") upper[open] <- rule$z
  if (rule$method != "unified" || !any(open)) return(spend(t, upper, due(rule, alpha, time), floor)$upper)
  shaped <- function(constant) ifelse(is.na(upper), constant * t^(0.5 - rule$p), upper)
  excess <- function(constant) max(spend(t, shaped(constant), NULL, floor)$spent) - alpha
  if (excess(40) > -1e-9 * alpha) return(shaped(Inf))
  shaped(uniroot(excess, c(1, 4), extendInt = "downX", tol = 1e-9)$root)
}

# The bounds that go with one drift, and their power with every bound obeyed.
at_drift <- function(design, t, upper, lower, harm, drift, time = t) {
  rule <- design$futility; last <- length(t); open <- is.na(lower); paths <- start(drift); spent <- 0
  floor <- function(k, upper) {
    if (rule$method == "unified") {
      if (open[k]) lower[k] <<- min(drift * sqrt(t[k]) - (drift - upper[last]) * t[k]^(0.5 - rule$p), upper[k])
    } else {
      if (open[k]) lower[k] <<- min(max(bound_for(paths, t[k], due(rule, 1 - design$power, t)[k] - spent, -1), harm[k]), upper[k])
      spent <<- spent + beyond(paths, t[k], max(lower[k], harm[k]), -1)
      paths <<- onward(paths, t, k, max(lower[k], harm[k]), upper[k])
    }
    lower[k]
  }
  if (design$binding) upper <- level(design$efficacy, design$alpha, t, upper, floor, time)
  else for (k in seq_len(last - 1)) floor(k, upper)
  power <- max(spend(t, upper, NULL, function(k, upper) max(lower[k], harm[k]), drift)$spent)
  list(efficacy = upper, futility = lower, harm = harm, power = power)
}

no_floor <- function(k, upper) -Inf
null_floor <- function(design) if (design$sides == 2) function(k, upper) -upper[k] else no_floor

time_of <- function(look) if (is.null(look$spending_time)) look$information / look$maximum else look$spending_time

solve_bounds <- function(design, look) {
  t <- look$information / look$maximum; upper <- look$efficacy; harm <- look$harm
  if (anyNA(harm)) harm <- -level(design$harm, design$harm$alpha, t, -harm, no_floor)
  if (!design$binding) upper <- level(design$efficacy, design$alpha / design$sides, t, upper, null_floor(design), time_of(look))
  if (design$sides == 2) harm <- ifelse(seq_along(t) < look$k, harm, -upper)
  if (!design$binding && !anyNA(look$futility)) return(list(efficacy = upper, futility = look$futility, harm = harm))
  with_drift <- function(drift) at_drift(design, t, upper, look$futility, harm, drift, time_of(look))
  guess <- qnorm(design$power) - qnorm(design$alpha / design$sides)
  with_drift(uniroot(function(drift) with_drift(drift)$power - design$power, guess * c(1, 1.1), extendInt = "upX", tol = 1e-9)$root)
}

# `look` lists the looks before it with the bounds that they used, then itself (at `k`), then those still planned.
check_look <- function(design, look, interlock) {
  closest <- min(Inf, diff(look$information) / look$information[-1])
  if (closest < 1e-4) return(unchecked("Two looks are too close together for this script's integration."))
  found <- solve_bounds(design, look)
  # No float holds the chance of passing 37, so such a bound is as good as absent.
  far <- function(z) if (abs(z) > 37) z * Inf else z
  for (kind in names(interlock)) compare(paste(kind, "bound"), far(interlock[[kind]]), far(found[[kind]][look$k]))
  check_look_with_rpact(design, look, unlist(interlock), closest)
}
