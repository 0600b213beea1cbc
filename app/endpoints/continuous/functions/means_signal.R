# ---- The signal of two means, from the pooled SD ----

means_signal <- function(pooled, shares, effect, null) c(abs(effect - null), rep(pooled / sqrt(prod(shares)), 2))
