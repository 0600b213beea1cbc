# ---- Two means. z is the normal deviate with the p-value of t ----

check_means <- function(data, variance, null, sign, z) {
  # Made-up values with each cell's size, mean and SD give the same fit as the real ones.
  values <- function(n, mean, sd) if (n > 1) mean + sd * c(scale(seq_len(n))) else mean
  y <- unlist(Map(values, data$n, data$mean, data$sd)); rows <- data[rep(seq_len(nrow(data)), data$n), ]
  groups <- Filter(function(group) nlevels(group) > 1, lapply(rows[startsWith(names(rows), "group")], factor))
  model <- lm(y ~ ., do.call(data.frame, c(list(y = y, treated = rows$treated), groups)))
  gap <- coef(model)[["treated"]] - null
  if (variance == "welch") {
    test <- t.test(y[rows$treated == 1], y[rows$treated == 0], mu = null)
    t <- test$statistic[[1]]; df <- test$parameter[[1]]
  } else if (variance == "sandwich") {
    x <- model.matrix(model)[, !is.na(coef(model))]
    t <- gap / sqrt(sum((solve(crossprod(x), t(x))["treated", ] * residuals(model))^2)); df <- Inf
  } else {
    t <- gap / sqrt(vcov(model)["treated", "treated"]); df <- model$df.residual
  }
  compare("z", z, -sign * base::sign(t) * qnorm(pt(-abs(t), df, log.p = TRUE), log.p = TRUE))
  if (nrow(data) > 2 || variance == "sandwich" || abs(z) > 5) {
    return(note("rpact is used only for an unadjusted t test, with z within 5 of zero."))
  }
  compare_with_rpact("z", z, {
    arms <- rpact::getDataset(
      n1 = data$n[2], means1 = data$mean[2], stDevs1 = data$sd[2], n2 = data$n[1], means2 = data$mean[1], stDevs2 = data$sd[1]
    )
    design <- rpact::getDesignGroupSequential(kMax = 1)
    -qnorm(rpact::getStageResults(design, arms, thetaH0 = null, directionUpper = sign > 0, equalVariances = variance == "pooled")$overallPValues)
  })
}
