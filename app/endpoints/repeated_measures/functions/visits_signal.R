# ---- The signal of repeated measures, from the pooled SD and the plan's dropout ----

visits_signal <- function(pooled, shares, null, effect, retained, correlation, tested) {
  k <- length(retained); r <- correlation + diag(1 - correlation, k); information <- 0 * r
  for (last in 1:k) {
    seen <- 1:last
    information[seen, seen] <- information[seen, seen] + (retained[last] - c(retained, 0)[last + 1]) * solve(r[seen, seen])
  }
  inflation <- sum(solve(information)[tested, tested]) / sum(r[tested, tested])
  c(abs(effect - null), rep(pooled * sqrt(inflation / prod(shares)), 2))
}
