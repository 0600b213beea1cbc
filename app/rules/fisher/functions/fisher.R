# ---- Fisher's exact test, two-sided ----

check_fisher <- function(what, events, n, p) {
  note(what)
  compare("p", p, fisher.test(cbind(events, n - events), conf.int = FALSE)$p.value, tolerance = 1e-6 * p)
}
