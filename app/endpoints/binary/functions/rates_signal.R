# ---- The signal of two rates, from the pooled one ----

rates_signal <- function(pooled, shares, effect, null, measure, test) {
  both <- function(p0) c(treated_rate(p0, measure, effect), p0)
  p <- both(uniroot(function(p0) sum(shares * both(p0)) - pooled, c(0, 1), tol = 1e-13)$root)
  q <- if (test == "wald") p else restricted(p[1] * shares[1], shares[1], p[2] * shares[2], shares[2], measure, null)
  slopes <- switch(measure, difference = c(1, 1), ratio = 1 / q, 1 / (q * (1 - q)))
  spread <- function(rates) sqrt(sum(slopes^2 * rates * (1 - rates) / shares))
  c(abs(if (test == "wald") effect - null else diff(slopes * (p - q))), spread(p), spread(q))
}
