# ---- The signal of a win ratio, from the pooled share of tied pairs (Yu and Ganju) ----

wins_signal <- function(pooled, shares, null, win_ratio) {
  c(abs(log(win_ratio) - null), rep(sqrt(4 * (1 + pooled) / (3 * prod(shares) * (1 - pooled))), 2))
}
