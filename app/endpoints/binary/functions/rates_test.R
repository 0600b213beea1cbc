# Strata are added with Cochran-Mantel-Haenszel weights.
rates_z <- function(data, measure, test, null) {
  both <- merge(data[data$treated == 1, ], data[data$treated == 0, ], by = "group1")
  x1 <- both$events.x; n1 <- both$n.x; x0 <- both$events.y; n0 <- both$n.y
  n <- n1 + n0; w <- n1 * n0 / n; r1 <- x1 / n1; r0 <- x0 / n0; ratio <- exp(null)
  if (test == "wald" && measure == "difference") {
    return(sum(w * (r1 - r0 - null)) / sqrt(sum(w^2 * (r1 * (1 - r1) / n1 + r0 * (1 - r0) / n0))))
  }
  if (test == "wald" && measure == "ratio") {
    variance <- sum((n1 * n0 * (x1 + x0) - x1 * x0 * n) / n^2) / (sum(w * r1) * sum(w * r0))
    return((log(sum(w * r1) / sum(w * r0)) - null) / sqrt(variance))
  }
  if (test == "wald") {
    R <- w * r1 * (1 - r0); S <- w * r0 * (1 - r1); P <- (x1 + n0 - x0) / n
    variance <- (sum(P * R) / sum(R)^2 + sum(P * S + (1 - P) * R) / (sum(R) * sum(S)) + sum((1 - P) * S) / sum(S)^2) / 2
    return((log(sum(R) / sum(S)) - null) / sqrt(variance))
  }
  p <- mapply(restricted, x1, n1, x0, n0, measure, null); p1 <- p[1, ]; p0 <- p[2, ]
  by1 <- if (measure == "odds-ratio") 1 - p0 + ratio * p0 else 1
  by0 <- switch(measure, difference = 1, ratio = ratio, p1 + ratio * (1 - p1))
  contrast <- by1 * (r1 - p1) - by0 * (r0 - p0)
  if (measure == "odds-ratio" && length(n) > 1) contrast <- r1 * (1 - r0) - ratio * r0 * (1 - r1)
  variance <- by1^2 * p1 * (1 - p1) / n1 + by0^2 * p0 * (1 - p0) / n0
  if (test == "miettinen-nurminen") variance <- variance * n / (n - 1)
  sum(w * contrast) / sqrt(sum(w^2 * variance))
}

check_rates <- function(data, measure, test, null, sign, z) {
  compare("z", z, sign * rates_z(data, measure, test, null))
  if (nrow(data) > 2 || measure != "difference" || test != "score" || abs(z) > 5) {
    return(note("rpact is used only for an unstratified score test of a difference, with z within 5 of zero."))
  }
  compare_with_rpact("z", z, {
    arms <- rpact::getDataset(events1 = data$events[2], n1 = data$n[2], events2 = data$events[1], n2 = data$n[1])
    design <- rpact::getDesignGroupSequential(kMax = 1)
    -qnorm(rpact::getStageResults(design, arms, thetaH0 = null, directionUpper = sign > 0, normalApproximation = TRUE)$overallPValues)
  })
}
