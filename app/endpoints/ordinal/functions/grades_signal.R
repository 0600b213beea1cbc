# ---- The signal on an ordered scale. `pooled` is 1 - sum(p^3) over the grades, or the SD of utility ----

grades_signal <- function(pooled, shares, null, measure, log_ratio, control, direction, utilities = NULL) {
  control <- control / sum(control)
  treated <- diff(c(0, plogis(qlogis(pmin(cumsum(control), 1)) - log_ratio)))
  if (measure == "odds-ratio") {
    effect <- log_ratio; variance <- 3 / pooled
  } else if (measure == "utility") {
    effect <- sum((treated - control) * utilities); variance <- pooled^2
  } else {
    effect <- direction * (sum(treated * (cumsum(control) - control / 2)) - 0.5); variance <- pooled / 12
    if (null == 0) effect <- effect * pooled / (1 - sum((shares[1] * treated + shares[2] * control)^3))
  }
  c(abs(effect - null), rep(sqrt(variance / prod(shares)), 2))
}
