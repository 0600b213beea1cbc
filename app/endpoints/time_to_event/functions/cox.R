# ---- Two hazards, with covariates. Each row stands for `n` subjects who are alike, and `time` is a rank ----

check_cox <- function(data, stratified, ties, null, sign, z) {
  if (!requireNamespace("survival", quietly = TRUE)) return(unchecked("z needs the package survival."))
  rows <- data[rep(seq_len(nrow(data)), data$n), ]
  groups <- lapply(rows[startsWith(names(rows), "group")], factor)
  stratum <- if (stratified) groups[[1]] else rep(1, nrow(rows))
  factors <- Filter(function(group) nlevels(group) > 1, if (stratified) groups[-1] else groups)
  x <- do.call(cbind, c(list(rows$treated), lapply(factors, function(group) model.matrix(~group)[, -1])))
  strata <- survival::strata
  cox <- suppressWarnings(survival::coxph(survival::Surv(rows$time, rows$status) ~ x + strata(stratum), ties = ties))
  compare("z", z, sign * (coef(cox)[[1]] - null) / sqrt(cox$var[1, 1]), "survival")
}
