# ---- Recurrent events, by proportional rates. A subject has a row for each event, and one for the end of follow-up ----

check_proportional_rates <- function(data, stratified, null, sign, z) {
  if (!requireNamespace("survival", quietly = TRUE)) return(unchecked("z needs the package survival."))
  # One row keeps a subject at risk throughout. The offset keeps their events' rows out of the risk sets.
  data$start <- ifelse(data$event == 1, data$rank - 0.5, -1); data$shift <- -30 * data$event
  data$stratum <- if (stratified) data$group1 else 1
  columns <- if (stratified) character() else names(data)[startsWith(names(data), "group")]
  # A category with no events has a rate of 0, and says nothing of the ratio.
  for (name in columns) data <- data[ave(data$event, data[[name]], FUN = sum) > 0, ]
  groups <- Filter(function(group) nlevels(group) > 1, lapply(data[columns], factor))
  x <- do.call(cbind, c(list(data$treated), lapply(groups, function(group) model.matrix(~group)[, -1])))
  strata <- survival::strata
  model <- survival::coxph(
    survival::Surv(start, rank, event) ~ x + strata(stratum) + offset(shift), data,
    cluster = subject, ties = "breslow", eps = 1e-11
  )
  compare("z", z, sign * (coef(model)[[1]] - null) / sqrt(model$var[1, 1]), "survival")
}
