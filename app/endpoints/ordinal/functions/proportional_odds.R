# ---- The proportional odds model, by Newton's method, since polr's numerical derivatives give too few digits ----

check_proportional_odds <- function(data, null, sign, z) {
  # A category that has only the first grade, or only the last, says nothing of the ratio.
  repeat {
    before <- nrow(data)
    for (name in names(data)[startsWith(names(data), "group")]) {
      by_category <- function(f) ave(data$grade, data[[name]], FUN = f)
      data <- data[by_category(max) > min(data$grade) & by_category(min) < max(data$grade), ]
    }
    if (nrow(data) == before) break
  }
  y <- as.integer(factor(data$grade)); n <- data$n; cuts <- max(y) - 1
  x <- cbind(data$treated, grade_terms(data)[, -1, drop = FALSE])
  upper <- cbind(outer(y, seq_len(cuts), "=="), -x); lower <- cbind(outer(y - 1, seq_len(cuts), "=="), -x)
  edges <- function(b) list(
    above = plogis(ifelse(y > cuts, Inf, drop(upper %*% b))), below = plogis(ifelse(y == 1, -Inf, drop(lower %*% b))))
  likelihood <- function(b) with(edges(b), sum(n * log(pmax(above - below, 0))))
  b <- c(qlogis(cumsum(rowsum(n, y))[seq_len(cuts)] / sum(n)), rep(0, ncol(x)))
  for (step in 1:200) {
    at <- edges(b); p <- at$above - at$below
    bend <- function(f) n * f * (1 - f) * (1 - 2 * f) / p
    scores <- (upper * at$above * (1 - at$above) - lower * at$below * (1 - at$below)) / p
    information <- crossprod(scores, n * scores) - crossprod(upper, bend(at$above) * upper) +
      crossprod(lower, bend(at$below) * lower)
    covariance <- solve(information + diag(1e-11, length(b)), tol = 0)
    score <- colSums(n * scores); move <- drop(covariance %*% score)
    if (sum(score * move) < 1e-14) break
    move <- move / max(1, abs(move) / 5)
    while (likelihood(b + move) < likelihood(b) - 1e-9) move <- move / 2
    b <- b + move
  }
  compare("z", z, sign * (b[[cuts + 1]] - null) / sqrt(covariance[cuts + 1, cuts + 1]))
}
