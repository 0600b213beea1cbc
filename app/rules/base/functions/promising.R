# ---- The promising zone. `z`, `fraction` and `bound` have one entry for each test that must succeed ----

trend_power <- function(z, fraction, bound, growth, weighted) {
  m <- if (weighted) 1 else growth
  pnorm(z * sqrt(growth / fraction - 1) - (bound * sqrt(m) - z * sqrt(fraction)) / sqrt(m - fraction))
}

check_zone <- function(z, fraction, bound, planned, least, most, step, set_aside, zone, on_both, target, weighted, power, size) {
  now <- trend_power(z, fraction, bound, 1, weighted)
  for (i in seq_along(z)) compare("conditional power", power[i], now[i])
  found <- planned
  if (min(now) >= zone[1] && (if (on_both) max(now) else min(now)) <= zone[2] && most > planned) {
    sizes <- seq(min(least, most), most)
    sizes <- sizes[(sizes + set_aside) %% step == 0 | sizes %in% c(planned, most)]
    found <- Find(function(n) all(trend_power(z, fraction, bound, n / planned, weighted) >= target), sizes, nomatch = most)
  }
  compare("size", size, found)
}
