# ---- Two rates. `null` is a difference, or the log of a ratio ----

treated_rate <- function(control, measure, null) {
  switch(measure, difference = control + null, ratio = control * exp(null), "odds-ratio" = plogis(qlogis(control) + null))
}

# The most likely rates under the null, by direct search.
restricted <- function(x1, n1, x0, n0, measure, null) {
  if (null == 0) return(rep((x1 + x0) / (n1 + n0), 2))
  limits <- switch(measure, difference = c(max(0, -null), min(1, 1 - null)), ratio = c(0, min(1, exp(-null))), c(0, 1))
  likelihood <- function(p0) {
    p1 <- treated_rate(p0, measure, null)
    x1 * log(p1) + (n1 - x1) * log1p(-p1) + x0 * log(p0) + (n0 - x0) * log1p(-p0)
  }
  p0 <- optimize(likelihood, limits, maximum = TRUE, tol = 1e-12)$maximum
  c(treated_rate(p0, measure, null), p0)
}
