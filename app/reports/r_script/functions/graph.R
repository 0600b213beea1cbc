# ---- The alpha that a graph leaves each hypothesis, once some are rejected (Bretz and others, 2009) ----

check_graph <- function(names, alpha, weights, transitions, rejected, held) {
  g <- matrix(transitions, length(weights), byrow = TRUE)
  for (j in which(rejected)) {
    weights <- weights + weights[j] * g[j, ]
    back <- g[, j] * g[j, ]
    g <- (g + outer(g[, j], g[j, ])) / ifelse(back < 1, 1 - back, Inf)
    weights[j] <- 0; g[j, ] <- 0; g[, j] <- 0; diag(g) <- 0
  }
  for (i in which(!rejected)) compare(paste("alpha of", names[i]), held[i], alpha * weights[i])
}
