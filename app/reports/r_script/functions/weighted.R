# ---- The final statistic of Cui, Hung and Wang, from the cumulative z and information at both stages ----

check_weighted <- function(stage_z, information, planned, z) {
  second <- diff(stage_z * sqrt(information)) / sqrt(diff(information)); t <- information[1] / planned
  compare("weighted z", z, sqrt(t) * stage_z[1] + sqrt(1 - t) * second)
}
