# ---- One rate by stages, by exact sums. `going` has the chance of each count, from 0, among the trials that go on ----
add_subjects <- function(going, more, rate) {
  added <- dbinom(0:more, more, rate)
  as.vector(tapply(outer(going, added), outer(seq_along(going), seq_along(added), "+"), sum))
}

# The chance of each count at the last stage, and that of an earlier stop on each side. `first` weighs the first count.
run_stages <- function(stages, rate, first = 1) {
  going <- 1; above <- 0; below <- 0
  for (k in seq_len(nrow(stages))) {
    going <- add_subjects(going, stages$n[k] - c(0, stages$n)[k], rate) * if (k == 1) first else 1
    if (k == nrow(stages)) break
    count <- 0:stages$n[k]; high <- count >= stages$efficacy[k]; low <- count <= stages$futility[k]
    above <- above + sum(going[high]); below <- below + sum(going[low]); going[high | low] <- 0
  }
  list(going = going, count = seq_along(going) - 1, above = above, below = below)
}

at_least <- function(stages, bound, rate) with(run_stages(stages, rate), above + sum(going[count >= bound]))
at_most <- function(stages, bound, rate) with(run_stages(stages, rate), below + sum(going[count <= bound]))

check_staged_error <- function(stages, rate, error) compare("exact type I error", error, at_least(stages, tail(stages$efficacy, 1), rate))

check_staged_inference <- function(stages, count, rate, tail, p, unbiased, interval) {
  compare("p, allowing for the stages", p, at_least(stages, count, rate))
  near <- (count + 0.5) / (max(stages$n) + 1); chance <- function(first) run_stages(stages, near, first)$going[count + 1]
  compare("unbiased estimate", unbiased, chance(0:stages$n[1] / stages$n[1]) / chance(1))
  if (interval[1] > 0) compare("tail at the lower limit", tail, at_least(stages, count, interval[1]))
  if (interval[2] < 1) compare("tail at the upper limit", tail, at_most(stages, count, interval[2]))
}
