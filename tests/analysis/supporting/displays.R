# The expected values of test_displays.py. Run it in a folder with the CSV files of tests/support/monitored_trial.py.
library(survival); options(digits = 10); cutoff <- as.Date("2024-06-30")
day <- function(x) as.Date(ifelse(x == "", NA, x))
s <- subset(read.csv("subjects.csv"), start != ""); rownames(s) <- s$id
for (name in c("start", "seen", "death", "stop")) s[[name]] <- day(s[[name]])
s$death[s$death > cutoff] <- NA
v <- subset(read.csv("vitals.csv"), day(taken) <= cutoff); v$arm <- s[v$id, "arm"]
v$day <- as.numeric(day(v$taken) - s[v$id, "start"])
early <- v[v$day <= 0, ]; early <- early[order(-early$day), ]; early <- early[!duplicated(early$id), ]
later <- v[v$day > 0, ]; later$change <- later$qtc - early$qtc[match(later$id, early$id)]
w <- subset(later, visit == "Week 12" & arm == "Drug")
print(c(nrow(w), mean(w$qtc), sd(w$qtc), quantile(w$qtc, 1:3 / 4, type = 2), t.test(w$change)$estimate, t.test(w$change)$conf.int))
subjects <- function(ids) table(factor(s[unique(ids), "arm"], c("Drug", "Placebo")))
print(rbind(subjects(later$id[later$qtc > 450]), subjects(later$id), subjects(later$id[which(later$change > 30)])))
free <- later[!later$id %in% early$id[early$sbp > 140], ]; print(rbind(subjects(free$id[free$sbp > 140]), subjects(free$id)))
e <- subset(read.csv("events.csv"), day(onset) <= cutoff)
print(rbind(subjects(e$id[e$action == "Withdrawn"]), subjects(e$id[e$term %in% c("Nosebleed", "Bruise")])))
incidence <- function(time, cause) print(summary(survfit(Surv(time, factor(cause, 0:2)) ~ s$arm), times = c(90, 150))$pstate[, 2])
end <- as.numeric(pmin(s$seen, s$death, na.rm = TRUE) - s$start) + 1
first <- with(subset(e, serious == "Y"), tapply(as.numeric(day(onset) - s[id, "start"]) + 1, id, min))[s$id]
incidence(ifelse(is.na(first), end, first), ifelse(!is.na(first), 1, ifelse(is.na(s$death), 0, 2)))
over <- !is.na(s$stop) & s$stop <= cutoff
incidence(ifelse(over, as.numeric(s$stop - s$start) + 1, end), ifelse(over & s$reason != "Completed", 1, ifelse(over | !is.na(s$death), 2, 0)))
for (week in c(4, 12, 24)) {
  closes <- s$start + 7 * week + 7; done <- s$id %in% v$id[v$visit == paste("Week", week)]
  due <- closes <= cutoff & (done | is.na(s$death) | s$death > closes); print(c(sum(done & due), sum(due)))
}
k <- subset(read.csv("cases.csv"), day(sent) <= cutoff); open <- is.na(day(k$decided)) | day(k$decided) > cutoff
age <- as.numeric(cutoff - day(k$sent)); print(c(nrow(k), sum(open), sum(open & age > 30), max(age[open])))
s$n <- as.vector(table(factor(e$id, s$id))); s$years <- end / 365.25
for (name in sort(unique(s$site))) {
  own <- subset(s, site == name); rest <- subset(s, site != name)
  fit <- glm(n ~ offset(log(years)), quasipoisson, rest, control = list(epsilon = 1e-14)); mu <- exp(coef(fit)) * sum(own$years)
  spread <- max(1, summary(fit)$dispersion) * (1 + sum(own$years) / sum(rest$years))
  print(unname(c(sum(own$n), mu, pnbinom(sum(own$n), size = mu / (spread - 1), mu = mu))))
}
