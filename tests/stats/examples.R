# Computes the figures in the docstring examples of app/stats, without any of Interlock's code.
# Run: Rscript tests/stats/examples.R. It needs rpact, survival and MASS, and prints each under its function's name.
# The examples agree with R 4.2.2, rpact 3.3.4 and survival 3.5-3 to every digit that they show.
suppressMessages({library(rpact); library(survival)})
show <- function(name, ...) cat(name, signif(unname(c(...)), 6), "\n")
design_at <- function(rates, ...) getDesignGroupSequential(informationRates = rates, typeOfDesign = "asOF", beta = 0.1, ...)

three <- design_at(c(0.5, 0.75, 1))
show("plan_boundaries", three$criticalValues, getDesignCharacteristics(three)$inflationFactor)
limits <- rbind(-Inf, c(2.8, 1.98) - 3 * sqrt(c(0.5, 1)))
chances <- getGroupSequentialProbabilities(limits, c(0.5, 1))
show("crossing_probabilities", chances[3, ] - chances[2, ])
early <- design_at(c(230 / 400, 1))
overrun <- getDesignGroupSequential(
  informationRates = c(230 / 410, 1), typeOfDesign = "asUser", userAlphaSpending = early$alphaSpent)
show("monitor", early$criticalValues[1], overrun$criticalValues[2])

two <- design_at(c(0.5, 1))
conditional <- function(z, drift, bound) pnorm((z * sqrt(0.5) + drift * 0.5 - bound) / sqrt(0.5))
predictive <- function(z, bound) integrate(function(drift)
  conditional(z, drift, bound) * dnorm(drift, z / sqrt(0.5), 1 / sqrt(0.5)), -Inf, Inf)$value
counted <- data.frame(
  events = c(0, 1, 0, 4, 0, 2, 3, 0, 9, 1, 6, 2), time = c(1, 1, 0.5, 1, 0.8, 1, 1, 0.6, 1, 1, 0.9, 1), arm = rep(1:0, each = 6))
by_arm <- MASS::glm.nb(events ~ arm + offset(log(time)), counted)
show("compare_counts", -coef(summary(by_arm))[2, 3], exp(coef(by_arm)[2]), exp(confint.default(by_arm)[2, ]))
lumped_counts <- MASS::glm.nb(events ~ offset(log(time)), counted)
show("fit_pooled_counts", exp(coef(lumped_counts)), 1 / lumped_counts$theta)
keene <- function(rate, k) (qnorm(0.975) + qnorm(0.9))^2 * 2 * (1 / rate + 1 / (0.75 * rate) + 2 * k) / log(0.75)^2
show("counts_signal", keene(1.2, 0.6))
show("blinded_counts_signal", keene(0.84 / 0.875, 0.7))
stretches <- do.call(rbind, Map(function(id, end, times) {
  stop <- c(times, end)
  data.frame(id, start = c(0, times), stop, event = stop %in% times)
}, 1:8, c(12, 9, 12, 11, 12, 10, 6, 12), list(5, NULL, c(3, 10), NULL, c(2, 7), NULL, 3, c(1, 4, 9))))
recurring <- coxph(Surv(start, stop, event) ~ I(id < 5), stretches, ties = "breslow", cluster = id)
show("compare_recurrent_events", -coef(recurring) / sqrt(vcov(recurring)), exp(coef(recurring)))
mean_count <- survfit(Surv(start, stop, event) ~ 1, stretches[stretches$id > 4, ], id = id, robust = TRUE)
with(mean_count, show("mean_cumulative_count",
  cumhaz[time == 7] * exp(c(0, -1, 1) * qnorm(0.975) * (std.chaz / cumhaz)[time == 7])))
show("conditional_power", conditional(1.5, 1.5 / sqrt(0.5), 1.969))
show("predictive_power", predictive(1.5, 1.969))
last <- two$criticalValues[2]
show("outlook", conditional(1.5, c(1.5 / sqrt(0.5), sqrt(getDesignCharacteristics(two)$shift)), last), predictive(1.5, last))
stage_wise <- function(drift) {
  chances <- getGroupSequentialProbabilities(rbind(-Inf, c(two$criticalValues[1], 2.5) - drift * sqrt(c(0.5, 1))), c(0.5, 1))
  sum(chances[3, ] - chances[2, ])
}
effect_at <- function(p) 0.1 * uniroot(function(drift) stage_wise(drift) - p, c(-1, 6), tol = 1e-9)$root
show("infer_after_stopping", stage_wise(0), effect_at(0.5), effect_at(0.025), effect_at(0.975))
repeated_p <- uniroot(function(alpha) design_at(c(0.5, 1), alpha = alpha)$criticalValues[1] - 2.5, c(0.01, 0.2), tol = 1e-8)$root
show("repeated_inference", 0.25 + c(-0.1, 0.1) * two$criticalValues[1], repeated_p)
show("sequential_p", repeated_p)
show("rejected_by", p.adjust(c(0.02, 0.01), "holm"))
operating <- getPowerAndAverageSampleNumber(two, theta = 3 / sqrt(400), nMax = 400)
show("integrate", operating$overallReject, operating$averageSampleNumber)

# The conventional test after an increase, with conditional power under the trend or under no effect.
power_at <- function(z, n, trend = z) pnorm(trend * sqrt((n - 200) / 200) - (1.96 * sqrt(n) - z * sqrt(200)) / sqrt(n - 200))
new_n <- function(z) {
  if (power_at(z, 400) < 0.4 || power_at(z, 400) >= 0.8) return(400)
  min(c((400:800)[power_at(z, 400:800) >= 0.8], 800))
}
show("promising_zone", power_at(1.5, 400), new_n(1.5))
show("weighted_z", sqrt(0.5) * (1.5 + (2.3 * sqrt(600) - 1.5 * sqrt(200)) / sqrt(400)))
z <- seq(-6, 8, by = 0.0005)
show("type_one_error", sum(dnorm(z) * power_at(z, sapply(z, new_n), 0)) * 0.0005)

# Farrington and Manning's interval, with the restricted rates found by a plain search.
score <- function(gap) {
  log_likelihood <- function(p) dbinom(15, 100, p + gap, log = TRUE) + dbinom(30, 100, p, log = TRUE)
  p <- optimize(log_likelihood, c(max(0, -gap), min(1, 1 - gap)), maximum = TRUE, tol = 1e-10)$maximum
  (-0.15 - gap) / sqrt(((p + gap) * (1 - p - gap) + p * (1 - p)) / 100)
}
show("compare_rates", sqrt(prop.test(c(15, 30), c(100, 100), correct = FALSE)$statistic),
     sapply(qnorm(c(0.975, 0.025)), function(z) uniroot(function(gap) score(gap) - z, c(-0.5, 0.5), tol = 1e-9)$root))
strata <- mantelhaen.test(array(c(5, 10, 45, 40, 12, 20, 28, 25), c(2, 2, 2)))
show("compare_stratified_rates", strata$estimate, strata$conf.int)
event <- c(1, 0, 1, 0, 1, 1, 0, 0, 1, 0, 0, 1)
arm <- rep(0:1, each = 6)
age <- c(70, 55, 62, 66, 58, 75, 60, 52, 73, 68, 57, 61)
logistic <- glm(event ~ age + arm, binomial, control = list(epsilon = 1e-14))
show("compare_adjusted_rates", sqrt(anova(logistic, test = "Rao")$Rao[3]), exp(coef(logistic)["arm"]))
show("regress", t(coef(summary(logistic))[c("arm", "age"), c(1, 4)]))
show("fisher_p", fisher.test(matrix(c(2, 9, 18, 12), 2))$p.value)
show("proportion", binom.test(7, 40)$conf.int)
means <- t.test(c(5.1, 6.3, 5.8, 7.0), c(4.2, 5.0, 4.6, 5.5), var.equal = TRUE)
show("compare_means", -qnorm(means$p.value / 2), -diff(means$estimate), means$conf.int)
treatment <- c(12, 15, 19, 22, 30, 34)
control <- c(5, 8, 11, 14, 20)
ranks <- wilcox.test(treatment, control, exact = FALSE, conf.int = TRUE)
show("compare_ranks", ranks$p.value, median(outer(treatment, control, "-")), ranks$conf.int)
rates <- poisson.test(c(10, 22), c(500, 480))
show("compare_event_rates", rates$estimate, rates$p.value, rates$conf.int)
subgroups <- data.frame(y = c(5.1, 6.3, 4.2, 5.0, 7.8, 8.6, 4.6, 5.5), arm = c(1, 1, 0, 0), old = rep(0:1, each = 4))
show("interaction_test", coef(summary(lm(y ~ arm * old, subgroups)))[4, 4])

outcome <- Surv(c(6, 9, 13, 18, 23, 31, 3, 5, 8, 9, 12, 20), c(1, 0, 1, 1, 0, 1, 1, 1, 1, 1, 0, 1))
treated <- rep(1:0, each = 6)
show("compare_hazards", sqrt(survdiff(outcome ~ treated)$chisq), summary(coxph(outcome ~ treated))$conf.int[-2])
show("compare_by_model", coef(summary(coxph(outcome ~ treated + age)))[1, c(4, 2)] * c(-1, 1))
curve <- survfit(Surv(c(3, 5, 8, 9, 12, 15, 20), c(1, 1, 0, 1, 1, 0, 1)) ~ 1, conf.type = "log-log")
show("kaplan_meier", with(summary(curve, times = 10), c(surv, lower, upper)), median(curve))

# The posterior on a plain grid of the control's log odds and the log odds ratio, with the default prior.
grid <- expand.grid(base = seq(-4, 1.5, by = 0.04), effect = seq(-4.995, 4, by = 0.01))
on_treatment <- plogis(grid$base + grid$effect)
on_control <- plogis(grid$base)
prior <- dnorm(grid$base, 0, 10) * dnorm(grid$effect)
weights <- function(treated, controls, n) proportions(prior * dbinom(treated, n, on_treatment) * dbinom(controls, n, on_control))
better <- function(...) sum(weights(...)[grid$effect < 0])
show("posterior, probability_better", better(15, 25, 100), sum(weights(15, 25, 100) * (on_treatment - on_control)))
today <- weights(6, 12, 40)
future <- expand.grid(treated = 0:20, controls = 0:20)
show("predictive_probability", sum(mapply(function(treated, controls)
  if (better(6 + treated, 12 + controls, 60) > 0.975) sum(today * dbinom(treated, 20, on_treatment) * dbinom(controls, 20, on_control)) else 0,
  future$treated, future$controls)))

cases <- c(4, 6, 8, 9)
others <- c(1, 2, 3, 5, 7)
wins <- outer(cases, others, ">")
show("roc_curve", mean(wins), sqrt(var(rowMeans(wins)) / 4 + var(colMeans(wins)) / 5),
     which.max(sapply(1:9, function(cut) mean(cases >= cut) + mean(others < cut))))
show("predictive_values", 18 / 20, 24 / 30, 18 / 24)
passes <- function(n, rate) if (n == 0) 0 else sum(dbinom(0:n, n, rate)[(0:n - 0.75 * n) / sqrt(n * 0.75 * 0.25) >= qnorm(0.975)])
show("joint_power", sum(dbinom(0:300, 300, 0.3) * sapply(0:300, passes, 0.9) * sapply(300:0, passes, 0.85)))

show("rates_signal", getSampleSizeRates(pi1 = 0.2, pi2 = 0.3, beta = 0.1)$nFixed)
show("means_signal", getSampleSizeMeans(alternative = 5, stDev = 12, beta = 0.1, normalApproximation = TRUE)$nFixed)
show("hazards_signal", getSampleSizeSurvival(hazardRatio = 0.7, beta = 0.1)$eventsFixed)
show("reestimate", power.prop.test(n = 350, p1 = 0.2, p2 = 0.3)$power)

# Rubin's rules, with Barnard and Rubin's degrees of freedom.
pool <- function(estimates, variances, complete_df = Inf) {
  m <- length(estimates)
  between <- (1 + 1 / m) * var(estimates)
  share <- between / (mean(variances) + between)
  observed <- if (is.finite(complete_df)) (1 - share) * complete_df * (complete_df + 1) / (complete_df + 3) else Inf
  c(mean(estimates), sqrt(mean(variances) + between), 1 / (share^2 / (m - 1) + 1 / observed))
}
pool_draws <- function(draws) {
  fits <- sapply(draws, function(draw) coef(summary(lm(c(5.1, 6.3, 5.8, 7.0, 4.2, 5.0, 4.6, draw) ~ rep(1:0, each = 4))))[2, 1:2])
  pool(fits[1, ], fits[2, ]^2, 6)
}
show("combine", pool(c(1.0, 1.4, 0.9, 1.3), c(0.20, 0.25, 0.22, 0.21)))
pooled <- pool_draws(c(4.1, 5.5, 4.9))
show("analyse_imputed", pooled[1] + c(0, qt(c(0.025, 0.975), pooled[3])) * pooled[2])
show("tipping_grid", sapply(c(0, 2, 4), function(shift) {
  pooled <- pool_draws(c(4.5, 4.7, 4.6) + shift)
  qnorm(pt(pooled[1] / pooled[2], pooled[3]))
}))
show("impute_by_regression", mean(c(5.0, 6.0, 5.5, 6.5, 7.0)))

show("restricted_mean", summary(survfit(Surv(c(3, 5, 8, 9, 12, 15, 20), c(1, 1, 0, 1, 1, 0, 1)) ~ 1), rmean = 15)$table[5:6])
curves <- survfit(Surv(c(6, 9, 13, 18, 23, 31, 3, 5, 8, 9, 12, 20), c(1, 0, 1, 1, 0, 1, 1, 1, 1, 1, 0, 1)) ~ rep(1:0, each = 6))
z_and_difference <- function(values, errors) diff(values) / c(sqrt(sum(errors^2)), 1)
areas <- summary(curves, rmean = 20)$table
show("compare_restricted_means", z_and_difference(areas[, 5], areas[, 6]))
show("compare_survival_at", with(summary(curves, times = 10), z_and_difference(surv, std.err)))

causes <- survfit(Surv(c(3, 5, 8, 9, 12, 15, 20), factor(c(1, 2, 0, 1, 2, 0, 1))) ~ 1, conf.type = "log-log")
show("cumulative_incidence", with(summary(causes, times = 10), c(pstate[2], lower[2], upper[2])))
if (requireNamespace("cmprsk", quietly = TRUE)) {  # 2.2-12
  trial <- list(c(6, 9, 13, 18, 23, 31, 3, 5, 8, 9, 12, 20), c(2, 0, 1, 2, 0, 1, 1, 1, 2, 1, 0, 1), rep(1:0, each = 6))
  show("compare_incidence", sqrt(do.call(cmprsk::cuminc, trial)$Tests[1, 1]), exp(do.call(cmprsk::crr, trial)$coef))
}
if (requireNamespace("mmrm", quietly = TRUE)) {  # 0.3.18
  visits <- data.frame(
    y = c(5, 4, 7, 5, 6, 6, 4, 2, 8, NA, 7, 8, 9, 8, 6, 7, 8, 10, 7, NA),
    treated = rep(1:0, each = 10), visit = factor(1:2), id = factor(rep(1:10, each = 2)))
  tested <- mmrm::df_1d(mmrm::mmrm(y ~ 0 + visit + visit:treated + us(visit | id), visits), c(0, 0, 0, 1))
  show("compare_repeated_measures", -qnorm(tested$p_val / 2), tested$est)
}
# REML from its definition, with full matrices. nlme's gls gives the same.
first <- c(5, 7, 6, 4, 7, 9, 6, 8, 8, 7); last <- c(4, 5, 6, 2, 8, 8, 7, 10)
deviance <- function(p) {
  s <- tcrossprod(matrix(c(p[1], p[2], 0, p[3]), 2)); v <- diag(s[1, 1], 18); v[1:16, 1:16] <- kronecker(diag(8), s)
  x <- cbind(1, c(rep(0:1, 8), 0, 0)); y <- c(rbind(first[1:8], last), first[9:10]); xvx <- crossprod(x, solve(v, x))
  r <- y - x %*% solve(xvx, crossprod(x, solve(v, y)))
  log(det(v)) + log(det(xvx)) + sum(r * solve(v, r))
}
show("pooled_sd_over_visits", sqrt(sum(optim(c(1, 1, 1), deviance, control = list(reltol = 1e-14))$par[2:3]^2)))
show("dropout_inflation", (1 - 0.5^2) / 0.8 + 0.5^2)

graded <- MASS::polr(factor(rep(0:2, 2)) ~ rep(1:0, each = 3), weights = c(20, 15, 5, 10, 18, 12), Hess = TRUE,
  control = list(reltol = 1e-14))
show("compare_grades", -coef(graded) / sqrt(vcov(graded)[1, 1]), exp(coef(graded)))
show("probability_better", wilcox.test(c(1, 2, 2), c(0, 1, 1), exact = FALSE)$statistic / 9)
# The table is symmetric, so the common odds ratio is 1 and the test is that of independence.
show("proportional_odds_test", loglin(rbind(c(40, 20, 40), c(20, 60, 20)), list(1, 2), print = FALSE)$lrt)
show("compare_utilities", t.test(c(1, 1, 0.7, 0.3), c(0.7, 0.3, 0, 0))$stderr)
pairs <- (1 + sign(outer(c(1, 2, 2, 2), c(0, 1, 1, 2), "-"))) / 2
show("compare_chances", mean(pairs), sqrt(var(rowMeans(pairs)) / 4 + var(colMeans(pairs)) / 4))
show("odds_signal", 12 * (qnorm(0.975) + qnorm(0.9))^2 / log(2.43)^2 / (1 - sum(c(0.289, 0.486, 0.153, 0.072)^3)))

cr2 <- function(y, X, cluster) {  # CR2 for the second column of X, from the definition with full matrices
  w <- solve(crossprod(X), t(X)); M <- diag(length(y)) - X %*% w
  A <- sapply(unique(cluster), function(g) with(eigen(M[cluster == g, cluster == g], symmetric = TRUE), replace(0 * y,
    cluster == g, vectors %*% (ifelse(values > 1e-9, abs(values)^-0.5, 0) * crossprod(vectors, w[2, cluster == g])))))
  G <- t(A) %*% M %*% A
  c(w[2, ] %*% y, sqrt(sum(crossprod(A, M %*% y)^2)), sum(diag(G))^2 / sum(G^2))
}
show("compare_clustered_means",
  cr2(c(5, 7, 6, 9, 8, 4, 3, 4, 2, 5, 1, 3), cbind(1, rep(1:0, each = 6)), c(1, 1, 1, 2, 2, 3, 4, 4, 5, 5, 6, 6)))

win_ratio <- function(time, event, trt, stratum = 0 * trt) {  # every pair judged: wins, losses, ratio, the log's error
  beats <- function(a, b) event[b, ] == 1 & time[a, ] > time[b, ]
  judge <- Vectorize(function(a, b) { each <- beats(a, b) - beats(b, a); c(each[each != 0], 0)[1] })
  tables <- lapply(split(seq_along(trt), stratum), function(k) outer(k[trt[k] == 1], k[trt[k] == 0], judge))
  weight <- sapply(tables, function(m) length(m) / sum(dim(m)))
  share <- sapply(c(1, -1), function(side) sum(weight * sapply(tables, function(m) mean(m == side))))
  variance <- sapply(tables, function(m) {
    g <- (m == 1) / share[1] - (m == -1) / share[2]
    mean((rowMeans(g) - mean(g))^2) / nrow(g) + mean((colMeans(g) - mean(g))^2) / ncol(g)
  })
  c(sum(unlist(tables) == 1), sum(unlist(tables) == -1), share[1] / share[2], sqrt(sum(weight^2 * variance)))
}
won <- win_ratio(cbind(c(12, 12, 7, 12, 4, 12, 12, 9), c(12, 5, 7, 9, 4, 3, 12, 2)),
  cbind(c(0, 0, 1, 0, 1, 0, 0, 1), c(0, 1, 0, 1, 0, 1, 0, 1)), rep(1:0, each = 4))
show("compare_wins", won[1:3], log(won[3]) / won[4])

shares <- c(8 / 170, qbeta(c(0.975, 0.025), 8.700102, 163))
show("split_cases", 1 - shares / (1 - shares) * 2.222 / 2.214)
show("compare_case_split", 1 - rev(poisson.test(c(8, 162), c(2214, 2222))$conf.int))
show("split_posterior", pbeta(0.7 / 1.7, 6.700102, 27))
show("SplitModel.bound", sum(-qnorm(pbinom(0:32, 32, 0.7 / 1.7)) >= 2.4) - 1)
show("split_signal", ((qnorm(0.975) + qnorm(0.9)) / 2 / diff(asin(sqrt(c(0.4 / 1.4, 0.7 / 1.7)))))^2)
tables <- outer(dbinom(0:10, 10, 0.3), dbinom(0:10, 10, 0.3))
first <- row(tables) - 1; total <- first + col(tables) - 1; goes_on <- first > 1 & first < 6
show("exact_crossing", sapply(list(first <= 1, goes_on & total <= 5, first >= 6, goes_on & total >= 9), function(k) sum(tables[k])))
if (requireNamespace("clinfun", quietly = TRUE)) {  # 1.1.5
  designs <- clinfun::ph2simon(0.1, 0.3, 0.05, 0.2)$out
  show("two_stage_designs", designs[which.min(designs[, 5]), 1:5])
}
paths <- t(apply(expand.grid(rep(list(0:1), 8)), 1, cumsum))
tails <- matrix(pbinom(paths - 1, col(paths), 0.2, lower.tail = FALSE), 256)
least <- apply(tails, 1, min)
stops <- sapply(least, function(level) sum((0.2^paths[, 8] * 0.8^(8 - paths[, 8]))[least <= level]))
level <- max(least[stops <= 0.05])
show("toxicity_bounds", sapply(1:8, function(k) sort(paths[tails[, k] <= level, k])[1]), max(stops[stops <= 0.05]))

multi_arm <- function(k, t, spent, ratio) {  # needs mvtnorm
  z <- numeric(0)
  for (j in seq_along(t)) {
    looks <- sqrt(outer(t[1:j], t[1:j], pmin) / outer(t[1:j], t[1:j], pmax))
    excess <- function(bound) 1 - spent[j] - mvtnorm::pmvnorm(upper = rep(c(z, bound), each = k),
      corr = kronecker(looks, (diag(k) + ratio) / (1 + ratio)), algorithm = mvtnorm::Miwa(steps = 512))
    z[j] <- uniroot(excess, c(1.5, 4.5), tol = 1e-9)$root
  }
  z
}
if (requireNamespace("mvtnorm", quietly = TRUE)) {  # 1.4-2
  show("multi_arm_boundaries", multi_arm(2, c(0.4, 0.75, 1), 2 * pnorm(qnorm(0.0125) / sqrt(c(0.4, 0.75, 1))), 1))
}
