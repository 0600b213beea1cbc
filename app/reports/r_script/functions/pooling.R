# ---- Pooling over imputations. Rubin's rules have Barnard and Rubin's degrees of freedom ----

check_pooling <- function(data, rubin, sign, z, complete_df = Inf) {
  m <- nrow(data); within <- mean(data$variance)
  between <- var(data$value) * (if (rubin) 1 + 1 / m else 1)
  share <- between / (within + between)
  observed_df <- if (is.finite(complete_df)) (complete_df + 1) / (complete_df + 3) * complete_df * (1 - share) else Inf
  df <- if (!rubin) Inf else if (share < 1e-12) complete_df else 1 / (share^2 / (m - 1) + 1 / observed_df)
  t <- sign * mean(data$value) / sqrt(within + between)
  compare("z, pooled over imputations", z, -base::sign(t) * qnorm(pt(-abs(t), df, log.p = TRUE), log.p = TRUE))
  unchecked("The imputations need each subject's data, so each one's result is taken as Interlock found it.")
}
