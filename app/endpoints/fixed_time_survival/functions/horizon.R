# ---- Two Kaplan-Meier curves, by their height at a horizon or their area up to it. Each row stands for `n` subjects
# who are alike, and follow-up is cut at the horizon ----

curve_summary <- function(rows, horizon, area) {
  fit <- survival::survfit(survival::Surv(time, status) ~ 1, rows)
  if (area) return(unname(summary(fit, rmean = horizon)$table[c("rmean", "se(rmean)")]))
  height <- tail(fit$surv, 1)
  c(height, if (height > 0) height * tail(fit$std.err, 1) else 0)
}

# The estimate, plus n times each subject's influence on it.
pseudo_values <- function(rows, horizon, area) {
  fit <- survival::survfit(survival::Surv(time, status) ~ 1, rows)
  affected <- if (area) rev(cumsum(rev(fit$surv * diff(c(fit$time, horizon))))) else tail(fit$surv, 1)
  pull <- affected / pmax(fit$n.risk - fit$n.event, 1); own <- findInterval(rows$time + 1e-9, fit$time)
  influence <- cumsum(pull * fit$n.event / fit$n.risk)[own] - rows$status * pull[own]
  curve_summary(rows, horizon, area)[1] + nrow(rows) * influence
}

check_horizon <- function(data, horizon, area, adjusted, null, sign, z) {
  if (!requireNamespace("survival", quietly = TRUE)) return(unchecked("z needs the package survival."))
  rows <- data[rep(seq_len(nrow(data)), data$n), ]
  if (adjusted) {
    y <- unsplit(lapply(split(rows, rows$treated), pseudo_values, horizon, area), rows$treated)
    groups <- Filter(function(group) nlevels(group) > 1, lapply(rows[startsWith(names(rows), "group")], factor))
    model <- lm(y ~ ., do.call(data.frame, c(list(y = y, treated = rows$treated), groups)))
    x <- model.matrix(model)[, !is.na(coef(model))]
    gap <- coef(model)[["treated"]]; variance <- sum((solve(crossprod(x), t(x))["treated", ] * residuals(model))^2)
  } else {
    strata <- Filter(function(stratum) length(unique(stratum$treated)) == 2, split(rows, rows$group1))
    each <- sapply(strata, function(stratum) {
      arms <- sapply(split(stratum, stratum$treated), curve_summary, horizon, area)
      c(prod(table(stratum$treated)) / nrow(stratum), arms[1, 2] - arms[1, 1], sum(arms[2, ]^2))
    })
    share <- each[1, ] / sum(each[1, ]); gap <- sum(share * each[2, ]); variance <- sum(share^2 * each[3, ])
  }
  compare("z", z, sign * (gap - null) / sqrt(variance), "survival")
}
