# ---- A supplied estimate. With degrees of freedom, z is the normal deviate with the p-value of t ----

check_supplied <- function(data, null, sign, z) {
  is_ratio <- "ratio" %in% names(data)
  estimate <- if (is_ratio) log(data[["ratio"]]) else data[["difference"]]
  error <- data[[if (is_ratio) "standard_error_of_log" else "standard_error"]]
  df <- if ("degrees_of_freedom" %in% names(data)) data[["degrees_of_freedom"]] else Inf
  t <- sign * (estimate - null) / error
  compare("z, from the supplied figures", z, -base::sign(t) * qnorm(pt(-abs(t), df, log.p = TRUE), log.p = TRUE))
  unchecked("The estimate and its standard error were supplied by the statistician. The model is not fitted again.")
}
