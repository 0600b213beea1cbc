# ---- The signal of two shares free of the event, from the pooled one ----

survival_signal <- function(pooled, shares, effect, null) {
  free <- pooled + effect * c(shares[2], -shares[1])
  c(abs(effect - null), rep(sqrt(sum(free * (1 - free) / shares)), 2))
}
