# ---- The win ratio, by judging every pair. Each row stands for `n` subjects who are alike ----
# On each level a status is 1 for an exact value, 0 for one that is at least this (censored), and -1 for an unknown one.

check_wins <- function(data, null, sign, z, higher_wins, least) {
  values <- as.matrix(data[paste0("value", seq_along(least))])
  status <- as.matrix(data[paste0("status", seq_along(least))])
  exceeds <- function(a, b, k) {
    gap <- values[a, k] - values[b, k]
    status[a, k] >= 0 & status[b, k] == 1 & gap > 0 & gap >= least[k] * (1 - 1e-9)
  }
  # How many of the others one subject beats, and loses to.
  record <- function(one, others) {
    result <- numeric(length(others))
    for (k in seq_along(least)) {
      verdict <- (exceeds(one, others, k) - exceeds(others, one, k)) * (if (higher_wins[k]) 1 else -1)
      result[result == 0] <- verdict[result == 0]
    }
    c(sum(data$n[others][result > 0]), sum(data$n[others][result < 0]))
  }
  strata <- Filter(function(rows) length(unique(data$treated[rows])) == 2, split(seq_len(nrow(data)), data$group1))
  strata <- lapply(strata, function(rows) {
    ours <- rows[data$treated[rows] == 1]; theirs <- rows[data$treated[rows] == 0]; size <- sum(data$n[rows])
    arms <- c(sum(data$n[ours]), sum(data$n[theirs]))
    # A small stratum among others has the permutation variance of Finkelstein and Schoenfeld.
    permuted <- if (length(strata) == 1 || min(arms) >= 10) NA else
      prod(arms) / (size * (size - 1)) * sum(data$n[rows] * (c(1, -1) %*% sapply(rows, record, rows))^2) / size^2
    list(n = list(data$n[ours], data$n[theirs]), permuted = permuted,
         pairs = list(sapply(ours, record, theirs) / size, sapply(theirs, record, ours)[2:1, , drop = FALSE] / size))
  })
  totals <- sapply(strata, function(each) each$pairs[[1]] %*% each$n[[1]])
  slope <- c(1, -1) / rowSums(totals)
  within <- sapply(strata, function(each) sum(sapply(1:2, function(arm) {
    g <- drop(slope %*% each$pairs[[arm]])
    sum(each$n[[arm]] * (g - weighted.mean(g, each$n[[arm]]))^2)
  })))
  permuted <- sapply(strata, function(each) each$permuted) / prod(rowSums(totals))
  variance <- sum(ifelse(is.na(permuted), within, permuted))
  compare("z", z, sign * (log(sum(totals[1, ]) / sum(totals[2, ])) - null) / sqrt(variance))
}
