# ---- The split of cases. `null` is minus the log of the rate ratio, and z the normal deviate of the exact p ----

check_case_split <- function(data, null, sign, z) {
  both <- merge(data[data$treated == 1, ], data[data$treated == 0, ], by = "group1")
  both <- both[both$time.x > 0 & both$time.y > 0, ]
  cases <- both$cases.x + both$cases.y; share <- plogis(log(both$time.x / both$time.y) - null)
  log_sum <- function(x) max(x) + log(sum(exp(x - max(x))))
  # The log chance of each number of treated cases, over all the strata.
  add <- function(a, b) c(tapply(outer(a, b, "+"), outer(seq_along(a), seq_along(b), "+"), log_sum))
  chances <- Reduce(add, Map(function(n, p) dbinom(0:n, n, p, log = TRUE), cases, share))
  count <- seq_along(chances) - 1; seen <- sum(both$cases.x)
  deviate <- function(tail) qnorm(min(log_sum(chances[tail]), log(0.5)), log.p = TRUE)
  compare("z", z, sign * (deviate(count >= seen) - deviate(count <= seen)))
  note("rpact has no exact test of a split of cases.")
}
