# ---- Bounds that several treatments share, checked by simulating trials in which none of them works ----
check_shared_control <- function(rule, alpha, time, information, bounds, treatments, ratio, runs = 4e5) {
  set.seed(1955); shared <- ratio / (1 + ratio); steps <- sqrt(diff(c(0, information)))
  path <- function() matrix(rnorm(runs * length(steps)), runs) %*% (steps * upper.tri(diag(length(steps)), diag = TRUE))
  control <- sqrt(shared) * path(); limits <- rep(bounds * sqrt(information), each = runs); crossed <- FALSE
  for (arm in seq_len(treatments)) crossed <- crossed | rowSums(control + sqrt(1 - shared) * path() >= limits) > 0
  wanted <- due(rule, alpha, c(time, 1))[1]
  compare("familywise error so far", wanted, mean(crossed), "simulated", 4.5 * sqrt(wanted / runs) + 2 / runs)
}
