# ---- Blinded re-estimation. `shares` runs treatment, control ----

# A `signal` has the planned effect's distance from the null, and the spread of its estimate under that effect and
# under the null.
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
