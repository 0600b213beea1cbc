# ---- Randomised clusters. z is the normal deviate with the p-value of t ----

z_of_t <- function(t, df) -sign(t) * qnorm(pt(-abs(t), df, log.p = TRUE), log.p = TRUE)

# The CR2 variance, and Bell and McCaffrey's df. Each row is the subjects of one cluster, stratum and arm. Weighted by
# the root of its size, a row stands for them exactly.
check_cr2 <- function(data, null, sign, z) {
  root <- sqrt(data$n); y <- data$total / root
  x <- root * cbind(data$treated, outer(data$group1, unique(data$group1), "=="))
  weights <- solve(crossprod(x), t(x))
  left <- diag(nrow(x)) - x %*% weights
  terms <- sapply(split(seq_along(y), data$cluster), function(rows) {
    parts <- eigen(left[rows, rows, drop = FALSE], symmetric = TRUE)
    scale <- ifelse(parts$values > 1e-9, abs(parts$values)^-0.5, 0)
    left[, rows, drop = FALSE] %*% parts$vectors %*% (scale * crossprod(parts$vectors, weights[1, rows]))
  })
  g <- crossprod(terms)
  t <- (sum(weights[1, ] * y) - null) / sqrt(sum(crossprod(terms, y)^2))
  compare("z", z, sign * z_of_t(t, sum(diag(g))^2 / sum(g^2)))
}

check_jackknife <- function(data, estimate, df, null, sign, z) {
  compare("z", z, sign * z_of_t((estimate - null) / sqrt(sum(data$weight * (data$estimate - estimate)^2)), df))
  unchecked("The estimate, its refits without each cluster, and the degrees of freedom are Interlock's own.")
}
