# ---- Blinded re-estimation. `shares` runs treatment, control ----

# The planned effect's distance from the null, and the spread of its estimate under that effect and under the null.
means_signal <- function(pooled, shares, effect, null) c(abs(effect - null), rep(pooled / sqrt(prod(shares)), 2))
rates_signal <- function(pooled, shares, effect, null, measure, test) {
  both <- function(p0) c(treated_rate(p0, measure, effect), p0)
  p <- both(uniroot(function(p0) sum(shares * both(p0)) - pooled, c(0, 1), tol = 1e-13)$root)
  q <- if (test == "wald") p else restricted(p[1] * shares[1], shares[1], p[2] * shares[2], shares[2], measure, null)
  slopes <- switch(measure, difference = c(1, 1), ratio = 1 / q, 1 / (q * (1 - q)))
  spread <- function(rates) sqrt(sum(slopes^2 * rates * (1 - rates) / shares))
  c(abs(if (test == "wald") effect - null else diff(slopes * (p - q))), spread(p), spread(q))
}

check_blinded <- function(signal, alpha, power, step, required) {
  size <- ((qnorm(1 - alpha) * signal[3] + qnorm(power) * signal[2]) / signal[1])^2
  compare("size required, before any limit", required, step * ceiling(size / step - 1e-9))
}

# `look` is the first of the design at the new size.
check_blinded_sequential <- function(signal, design, look, power) {
  critical <- qnorm(1 - design$alpha / design$sides); bounds <- solve_bounds(design, look)
  drift <- critical + (signal[1] * sqrt(look$maximum) - critical * signal[3]) / signal[2]
  floor <- function(k, upper) max(bounds$futility[k], bounds$harm[k])
  compare("power at the new size", power, max(spend(look$information / look$maximum, bounds$efficacy, NULL, floor, drift)$spent))
}
