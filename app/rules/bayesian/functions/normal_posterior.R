# ---- A normal prior on the gap between the effect and its null. No precision is a flat prior ----
check_normal_posterior <- function(z, information, gap, precision, probability, final = NULL, threshold = NULL, predictive = NULL) {
  score <- z * sqrt(information) + gap * precision; sd <- 1 / sqrt(information + precision)
  compare("posterior probability", probability, pnorm(score * sd))
  if (is.null(predictive) || final <= information) return(invisible())
  more <- final - information; needed <- qnorm(threshold) * sqrt(final + precision) - score
  succeeds <- function(u) pnorm(((score * sd^2 + sd * u) * more - needed) / sqrt(more)) * dnorm(u)
  compare("predictive probability", predictive, integrate(succeeds, -9, 9, rel.tol = 1e-9, subdivisions = 2000)$value)
}
