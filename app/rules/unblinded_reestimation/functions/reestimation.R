# ---- A size from the interim result. `pace` is the z that one unit of information gives, and `alpha` asks for plain power ----
check_reestimation <- function(z, interim, planned, bound, target, needed, size, power, sum_below = NULL, pace = z / sqrt(interim), alpha = NULL) {
  t <- interim / planned
  hurdle <- if (is.null(sum_below)) (bound - sqrt(t) * z) / sqrt(1 - t) else qnorm(max(sum_below - pnorm(-z), 0), lower.tail = FALSE)
  compare("conditional power", power, pnorm(pace * sqrt(size - interim) - hurdle))
  reach <- max(qnorm(target) + if (is.null(alpha)) hurdle else qnorm(1 - alpha), 0)
  compare("log of the size needed", log(needed), log(if (pace > 0) (reach / pace)^2 + interim * is.null(alpha) else Inf))
}
