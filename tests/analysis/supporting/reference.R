# The expected values of test_comparisons.py. Run with the CSV of trial.table():  Rscript reference.R trial.csv
library(survival); library(sandwich); options(digits = 10)
all <- read.csv(commandArgs(TRUE)[1])
d <- transform(subset(all, arm != "L"), trt = as.numeric(arm == "H"))
known <- subset(d, !is.na(y))
show <- function(name, ...) cat(name, ..., "\n")
wald <- function(fit, v) coef(fit)["trt"] + c(0, -1, 1) * qnorm(0.975) * sqrt(v["trt", "trt"])
logistic <- function(f, data = known) glm(f, binomial, data, control = list(epsilon = 1e-13))
lr <- function(small, large) anova(logistic(small), logistic(large), test = "LRT")[2, 5]
rao <- function(small, large) anova(logistic(small), logistic(large), test = "Rao")[2, 6]

f <- logistic(y ~ trt + age + sex); show("logistic", exp(wald(f, sandwich(f))))
show("standardised", mean(predict(f, transform(known, trt = 1), "response") - predict(f, transform(known, trt = 0), "response")))
f <- lm(score ~ trt + age + sex, d); show("linear", coef(f)["trt"], sqrt(sandwich(f)["trt", "trt"]))
f <- coxph(Surv(days, relapsed) ~ trt + age + sex, d, robust = TRUE); show("cox", exp(wald(f, vcov(f))))
w <- wilcox.test(d$score[d$trt == 1], d$score[d$trt == 0], conf.int = TRUE, exact = FALSE, tol.root = 1e-9)
show("ranks", w$p.value, w$estimate, w$conf.int)
show("per protocol", with(subset(known, kept == "Y"), table(arm, y)))
show("by sex", lr(y ~ trt + sex, y ~ trt * sex), with(known, table(arm, y, sex)))
show("older", lr(y ~ trt + I(age >= 55), y ~ trt * I(age >= 55)))
known$merged <- ifelse(known$site %in% c("D", "E"), "small", known$site)
show("sites", rao(y ~ trt + merged, y ~ trt * merged), rao(y ~ trt, y ~ trt + merged), table(known$site))
show("screening", sapply(c("age", "sex", "kept"), function(x) coef(summary(logistic(reformulate(c("trt", x), "y"))))[3, 4]))
for (good in 0:1) {
  filled <- ifelse(is.na(d$y), ifelse(d$trt == 1, good, 1 - good), d$y)
  show("extreme", tapply(filled, d$arm, sum), sqrt(prop.test(table(d$trt, filled), correct = FALSE)$statistic))
}
s <- summary(survfit(Surv(days, relapsed) ~ 1, subset(d, trt == 1), conf.type = "log-log"), times = 30)
show("kaplan-meier", s$surv, s$lower, s$upper, s$n.risk, pchisq(survdiff(Surv(days, relapsed) ~ trt, d)$chisq, 1, lower.tail = FALSE))
with(subset(d, trt == 1), show("per 100 days", sum(relapsed), sum(days), 100 * poisson.test(sum(relapsed), sum(days))$conf.int))
with(subset(known, trt == 1), show("exact", binom.test(sum(y), length(y))$conf.int))
show("baseline", sapply(split(d$age, d$arm), function(x) shapiro.test(x)$p.value), var.test(age ~ arm, d)$p.value,
     t.test(age ~ arm, d, var.equal = TRUE)$p.value, fisher.test(d$site, d$arm)$p.value)
cells <- sapply(split(known, known$sex), function(s) {
  p <- tapply(s$y, s$trt, mean); c(diff(p), sum(p * (1 - p) / table(s$trt)))
})
show("cochran", pchisq(diff(cells[1, ])^2 / sum(cells[2, ]), 1, lower.tail = FALSE))
f <- lm(score ~ trt * sex + age, d); show("robust interaction", 2 * pnorm(-abs(coef(f)[5]) / sqrt(sandwich(f)[5, 5])))
with(d, show("rate ratio", unlist(poisson.test(rev(tapply(relapsed, trt, sum)), rev(tapply(days, trt, sum)))[c("estimate", "conf.int")])))
