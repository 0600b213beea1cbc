# ---- One rate against its goal ----

check_one_rate <- function(right, n, goal, z) {
  test <- suppressWarnings(prop.test(right, n, goal, correct = FALSE))
  compare("z", z, sign(right / n - goal) * sqrt(test$statistic[[1]]))
}
