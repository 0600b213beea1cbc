# ---- Two hazards. The data has one row for each stratum and time with an event ----

# Made-up subjects with these risk sets. Only the order of the times matters.
subjects_of <- function(data, treated, at_risk, events) {
  later <- ave(at_risk, data$group1, FUN = function(n) c(n[-1], 0))
  rows <- data.frame(time = seq_along(at_risk), stratum = data$group1, treated = treated)
  copies <- c(events, at_risk - events - later)
  cbind(rbind(rows, rows), event = rep(1:0, each = nrow(rows)))[rep(seq_along(copies), copies), ]
}

check_hazards <- function(data, test, ties, null, sign, z) {
  if (!requireNamespace("survival", quietly = TRUE)) return(unchecked("z needs the package survival."))
  subjects <- rbind(
    subjects_of(data, 1, data$treatment_at_risk, data$treatment_events),
    subjects_of(data, 0, data$control_at_risk, data$control_events)
  )
  strata <- survival::strata
  model <- survival::Surv(time, event) ~ treated + strata(stratum)
  if (test == "log-rank" && null == 0) {
    ranks <- survival::survdiff(model, subjects)
    found <- sum(matrix(ranks$obs - ranks$exp, nrow = 2)[2, ]) / sqrt(ranks$var[2, 2])
  } else {
    cox <- suppressWarnings(survival::coxph(model, subjects, ties = ties, init = null))
    gap <- coef(cox)[[1]] - null
    found <- if (test == "wald") gap / sqrt(cox$var[1]) else base::sign(gap) * sqrt(cox$score)
  }
  compare("z", z, sign * found, "survival")
  note("rpact takes this statistic as its input, so it cannot check it.")
}
