# ---- Two rates of events, by a negative binomial model. Each row stands for `n` subjects who are alike ----

check_counts <- function(data, null, sign, z) {
  # A category with no events has a rate of 0, and says nothing of the ratio.
  columns <- names(data)[startsWith(names(data), "group")]
  data <- data[data$time > 0, ]
  for (name in columns) data <- data[ave(data$events, data[[name]], FUN = sum) > 0, ]
  groups <- Filter(function(group) nlevels(group) > 1, lapply(data[columns], factor))
  x <- do.call(cbind, c(list(rep(1, nrow(data))), lapply(groups, function(group) model.matrix(~group)[, -1])))
  x <- x[, qr(x)$pivot[seq_len(qr(x)$rank)], drop = FALSE]
  y <- data$events; n <- data$n; offset <- log(data$time); design <- cbind(data$treated, x)
  fit <- function(k) {
    eta <- log(y + 0.5)
    for (step in 1:500) {
      mu <- exp(eta)
      # The observed weights make this Newton's method, which converges at any k.
      weight <- mu * (1 + k * y) / (1 + k * mu)^2
      model <- lm.wfit(design, eta - offset + (y - mu) / (1 + k * mu) / weight, n * weight)
      move <- model$fitted.values + offset - eta
      eta <- eta + if (step == 1) move else move / max(1, abs(move))
      if (max(abs(move)) < 1e-10) break
    }
    mu <- exp(eta)
    density <- if (k == 0) dpois(y, mu, log = TRUE) else dnbinom(y, size = 1 / k, mu = mu, log = TRUE)
    list(effect = model$coefficients[[1]], weight = n * mu / (1 + k * mu), likelihood = sum(n * density))
  }
  profile <- function(log_k) fit(exp(log_k))$likelihood
  grid <- seq(-12, 8); best <- grid[which.max(sapply(grid, profile))]
  model <- fit(exp(optimize(profile, best + c(-1, 1), maximum = TRUE, tol = 1e-10)$maximum))
  poisson <- fit(0)
  if (poisson$likelihood >= model$likelihood) model <- poisson
  information <- sum(model$weight * lm.wfit(x, data$treated, model$weight)$residuals^2)
  compare("z", z, sign * (model$effect - null) * sqrt(information))
}
