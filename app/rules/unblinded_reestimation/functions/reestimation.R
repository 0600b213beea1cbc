# ---- A size from the interim result. `pace` is the z that one unit of information gives, and `alpha` asks for plain power ----
check_reestimation <- function(z, interim, planned, bound, target, needed, size, power, sum_below = NULL, pace = z / sqrt(interim), alpha = NULL) {
  t <- interim / planned
  hurdle <- if (is.null(sum_below)) (bound - sqrt(t) * z) / sqrt(1 - t) else qnorm(max(sum_below - pnorm(-z), 0), lower.tail = FALSE)
  # Below 90% of the planned size, a weighted test must pass the ordinary test too.
  ordinary <- function(n) if (is.null(sum_below) && n < 0.9 * planned) (bound * sqrt(n) - z * sqrt(interim)) / sqrt(max(n - interim, 1e-9)) else -Inf
  chance <- function(n) pnorm(pace * sqrt(n - interim) - max(hurdle, ordinary(n)))
  compare("conditional power", power, chance(size))
  reach <- max(qnorm(target) + if (is.null(alpha)) hurdle else qnorm(1 - alpha), 0)
  n <- if (pace > 0) (reach / pace)^2 + interim * is.null(alpha) else Inf
  if (is.null(alpha) && ordinary(n) > hurdle && chance(n) < target) n <- uniroot(function(n) chance(n) - target, c(n, planned), tol = 1e-9)$root
  compare("log of the size needed", log(needed), log(n))
}
