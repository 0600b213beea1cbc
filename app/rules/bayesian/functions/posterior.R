# ---- The posterior of logit(rate) = b0 + b1 * treated. Vectors run treatment, control; priors run b0, b1 ----

check_posterior <- function(events, n, mean, sd, sign, probability) {
  arm <- function(i, odds) events[i] * plogis(odds, log.p = TRUE) + (n[i] - events[i]) * plogis(-odds, log.p = TRUE)
  log_density <- function(b0, b1) arm(1, b0 + b1) + arm(2, b0) - ((b0 - mean[1]) / sd[1])^2 / 2 - ((b1 - mean[2]) / sd[2])^2 / 2
  peak <- function(f, reach) optimize(f, c(-1, 1) * (100 + reach), maximum = TRUE, tol = 1e-8)
  ridge <- function(b1) peak(function(b0) log_density(b0, b1), abs(b1))
  top <- peak(function(b1) ridge(b1)$objective, 0)
  # Steps that grow with the distance from the peak follow both a narrow posterior and a vague prior's long tail.
  unit <- min(sd, 1 / sqrt(sum(n) + 1)); reach <- asinh(12 * max(sd, 1) / unit); u <- seq(-reach, reach, by = 0.005)
  marginal <- Vectorize(function(v) {
    b1 <- top$maximum + unit * sinh(v)
    cosh(v) * sum(cosh(u) * exp(log_density(ridge(b1)$maximum + unit * sinh(u), b1) - top$objective))
  })
  zero <- asinh(-top$maximum / unit); cuts <- sort(c(-reach, 0, reach, max(min(zero, reach), -reach)))
  parts <- mapply(function(a, b) integrate(marginal, a, b, rel.tol = 1e-7, stop.on.error = FALSE)$value, cuts[-4], cuts[-1])
  compare("probability of benefit", probability, sum(parts[sign * (cuts[-4] + cuts[-1] - 2 * zero) > 0]) / sum(parts))
  note("rpact has no Bayesian methods.")
}
