# ---- The final statistic of Cui, Hung and Wang, from the cumulative z and information at both stages ----

# A trial that is well short of its planned size must pass the ordinary test too.
check_weighted <- function(stage_z, information, planned, z, short) {
  second <- diff(stage_z * sqrt(information)) / sqrt(diff(information)); t <- information[1] / planned
  weighted <- sqrt(t) * stage_z[1] + sqrt(1 - t) * second
  if (short) compare("lower of weighted and ordinary z", z, min(weighted, stage_z[2])) else compare("weighted z", z, weighted)
}

# The bound on the ordinary z must be where the two stages' p-values add up to their limit.
check_sum_of_p <- function(interim_z, information, bound, limit) {
  second <- diff(c(interim_z, bound) * sqrt(information)) / sqrt(diff(information))
  compare("sum of p-values on the bound", limit, pnorm(-interim_z) + pnorm(-second))
}
