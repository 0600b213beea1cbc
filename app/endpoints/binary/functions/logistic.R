# ---- Two rates, adjusted for categories by a logistic model ----

check_logistic <- function(data, measure, test, null, sign, z) {
  groups <- Filter(function(group) nlevels(group) > 1, lapply(data[startsWith(names(data), "group")], factor))
  x <- do.call(cbind, c(list(rep(1, nrow(data))), lapply(groups, function(group) model.matrix(~group)[, -1])))
  x <- x[, qr(x)$pivot[seq_len(qr(x)$rank)], drop = FALSE]
  arm <- data$treated; n <- data$n; rate <- data$events / n
  fit <- function(x, offset) suppressWarnings(glm.fit(x, rate, n, offset = offset, family = binomial(), control = list(epsilon = 1e-11, maxit = 100)))
  information <- function(p) sum(n * p * (1 - p) * lm.wfit(x, arm, n * p * (1 - p))$residuals^2)
  if (measure == "odds-ratio" && test == "score") {
    p <- fit(x, null * arm)$fitted.values
    found <- sum(arm * n * (rate - p)) / sqrt(information(p))
  } else {
    model <- fit(cbind(arm, x), 0 * arm); effect <- model$coefficients[[1]]
    found <- (effect - null) * sqrt(information(model$fitted.values))
  }
  if (measure != "odds-ratio") {
    # Everyone's predicted rate under each arm, with the variance of the influence function.
    cell <- rep(seq_along(n), n); y <- as.numeric(sequence(n) <= data$events[cell])
    under <- function(a) {
      p <- plogis(model$linear.predictors + (a - arm) * effect)[cell]; here <- arm[cell] == a
      scale <- if (measure == "ratio") mean(p) else 1
      list(value = if (measure == "ratio") log(mean(p)) else mean(p), influence = (here / mean(here) * (y - p) + p) / scale)
    }
    influence <- under(1)$influence - under(0)$influence
    found <- (under(1)$value - under(0)$value - null) / sqrt(mean((influence - mean(influence))^2) / length(y))
  }
  compare("z", z, sign * found)
  note("rpact has no adjustment for covariates.")
}
