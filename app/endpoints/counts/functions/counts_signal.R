# ---- The signal of two rates of events, from the pooled rate and the plan's dispersion ----

counts_signal <- function(pooled, shares, null, rate_ratio, dispersion, follow_up) {
  rates <- c(rate_ratio, 1) * pooled / sum(shares * c(rate_ratio, 1))
  c(abs(log(rate_ratio) - null), rep(sqrt(sum((1 / (rates * follow_up) + dispersion) / shares)), 2))
}
