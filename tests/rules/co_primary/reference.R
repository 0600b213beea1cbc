# The example's design, one trial at a time and from subjects' scores. It gives test_check.py its expected values.
suppressMessages(library(rpact))
bounds <- function(t) getDesignGroupSequential(typeOfDesign = "asOF", alpha = 0.025, informationRates = t)$criticalValues
planned <- bounds(c(200, 525, 900) / 900)
restarted <- list(`700` = bounds(c(325, 700) / 700), `900` = bounds(c(325, 900) / 900))
goal <- c(0.8, 0.5)
right <- function(d, cut) c(sum(d$x[d$y] >= cut), sum(d$x[!d$y] < cut))
z_of <- function(d, cut) { n <- c(sum(d$y), sum(!d$y)); (right(d, cut) - goal * n) / sqrt(n * goal * (1 - goal)) }
youden <- function(d) { o <- order(d$x); y <- d$y[o]; d$x[o][which.max(cumsum(!y) / sum(!y) - cumsum(y) / sum(y)) + 1] }
cp <- function(z, n1, n, c) pnorm(z * sqrt((n - n1) / n1) - (c * sqrt(n) - z * sqrt(n1)) / sqrt(n - n1))
part <- function(d, i) list(x = d$x[i], y = d$y[i])

trial <- function(p, se, sp) {
  data <- lapply(1:3, function(i) { y <- runif(1300) < p; list(y = y, x = rnorm(1300) + y * (qnorm(se) + qnorm(sp))) })
  cut <- rep(qnorm(sp), 3); first <- lapply(data, part, 1:200); d <- first[[1]]
  futile <- (mean(rank(d$x)[d$y]) - (sum(d$y) + 1) / 2) / sum(!d$y) < 0.75
  old <- prod(cp(z_of(d, cut[1]), 200, 900, planned[3]))
  new <- function(n) prod(pnorm(z_of(d, youden(d)) * sqrt(n / 200) - restarted[[paste(n)]][2]))
  restart <- !futile && any(right(d, youden(d)) != right(d, cut[1])) && (new(700) > old || new(900) > old + 0.025)
  aside <- 0; sizes <- c(200, 525, 900); c <- planned; primary <- FALSE; increase <- FALSE
  if (restart) {
    n <- if (new(700) > old) 700 else 900
    aside <- 200; sizes <- c(325, n); c <- restarted[[paste(n)]]; cut <- sapply(first, youden)
  }
  last <- length(sizes)
  for (k in 1:last) {
    z <- sapply(1:3, function(i) z_of(part(data[[i]], aside + 1:sizes[k]), cut[i]))
    primary <- primary || all(z[, 1] >= c[k])
    if (all(z >= c[k]) || k == last) break
    power <- min(cp(z[, 1], sizes[k], sizes[last], c[last]))
    if (k == last - 1 && power >= 0.5 && power <= 0.9) {
      n <- (sizes[last] + 50):(1300 - aside); increase <- TRUE
      sizes[last] <- min(n[cp(min(z[, 1]), sizes[k], n, c[last]) >= 0.9], max(n))
    }
  }
  c(futile = futile, restart = restart, increase = increase, early = k < last, primary = primary,
    all = all(z >= c[k]), size = aside + sizes[k])
}
set.seed(1)
print(rowMeans(replicate(20000, trial(0.35, 0.92, 0.55))))

exact <- function(n) {
  crosses <- function(m, rate, g) 1 - pbinom(pmax(ceiling(m * g + qnorm(0.975) * sqrt(m * g * (1 - g))), 1) - 1, m, rate)
  sum(dbinom(0:n, n, 0.35) * crosses(0:n, 0.86, 0.8) * crosses(n:0, 0.6, 0.5))
}
print(c(at_800 = exact(800), size = (800:1500)[which(sapply(800:1500, exact) >= 0.9)[1]]), digits = 8)
