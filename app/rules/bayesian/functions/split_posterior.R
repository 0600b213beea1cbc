# ---- The posterior of efficacy from the split of cases, with a beta prior on the treated arm's share ----

check_split_posterior <- function(data, prior, null, probability, final = NULL, threshold = NULL, predictive = NULL) {
  arms <- data[order(-data$treated), ]
  odds <- (1 - null) * arms$time[1] / arms$time[2]; share <- odds / (1 + odds); shapes <- prior + arms$cases
  compare("probability of beating the null", probability, pbeta(share, shapes[1], shapes[2]))
  if (!is.null(predictive)) {
    n <- max(final - sum(arms$cases), 0); k <- 0:n
    chances <- exp(lchoose(n, k) + lbeta(shapes[1] + k, shapes[2] + n - k) - lbeta(shapes[1], shapes[2]))
    compare("predictive probability", predictive, sum(chances[pbeta(share, shapes[1] + k, shapes[2] + n - k) > threshold]))
  }
  note("rpact has no Bayesian methods.")
}
