# ---- Competing risks. Each row stands for `n` subjects who are alike. `time` is a rank, and `status` is 1 for the
# event of interest, 2 for a competing one and 0 for censoring. cmprsk is not needed, but gives the same ----

# Gray's score in one stratum, and its variance.
gray_sums <- function(data) {
  if (length(unique(data$treated)) < 2) return(c(0, 0))
  times <- sort(unique(data$time[data$time <= min(tapply(data$time, data$treated, max))]))
  before <- function(x, first) c(first, head(x, -1))
  over <- function(top, bottom) ifelse(bottom == 0, 0, top / bottom)
  arms <- lapply(split(data, data$treated), function(arm) {
    at <- function(status) sapply(times, function(t) sum(arm$n[arm$time == t & arm$status == status]))
    y <- sapply(times, function(t) sum(arm$n[arm$time >= t])); d <- at(1); e <- at(2)
    s <- cumprod(1 - (d + e) / y); h <- y / before(s, 1)
    list(y = y, d = d, e = e, s = s, h = h, r = h * (1 - before(cumsum(d / h), 0)))
  })
  control <- arms[[1]]; treated <- arms[[2]]
  d <- control$d + treated$d; h <- control$h + treated$h; a <- control$h * treated$h / h; free <- 1 - cumsum(d / h)
  steps <- over(a * d / h, before(free, 1)); later <- sum(steps) - cumsum(steps)
  ties <- function(count, among) 1 - over(pmax(count - 1, 0), among - 1)
  variance <- sum(sapply(arms, function(arm) {
    q <- over(free, arm$s)
    sum((a + (1 - q) * later)^2 * d / h / arm$h * ties(d, h * before(arm$s, 1)) +
      (q * later / arm$h)^2 * arm$e * ties(arm$e, arm$y))
  }))
  c(sum(treated$d - d * treated$r / (treated$r + control$r)), variance)
}

# One stratum of Fine and Gray's model at `beta`: the score, the information, and the sum of squared influences.
fine_gray_sums <- function(data, x, counted, beta) {
  time <- data$time; n <- data$n; times <- sort(unique(time[data$status == 1])); grid <- sort(unique(time))
  if (!length(times)) return(list(0, 0, 0))
  at_risk <- sapply(grid, function(t) sum(n[time >= t])); lost <- c(rowsum(n * (data$status == 0), time))
  kept <- function(t) c(1, cumprod(1 - lost / at_risk))[match(t, grid)]
  stays <- outer(time, times, "<") * (data$status == 2) * outer(1 / kept(time), kept(times))
  risk <- (outer(time, times, ">=") + stays) * counted * exp(c(x %*% beta))
  had <- outer(time, times, "==") * (data$status == 1); d <- colSums(n * had); total <- colSums(n * risk)
  means <- crossprod(n * risk, x) / total; expected <- t(t(risk) * d / total); residual <- had - expected
  direct <- x * rowSums(residual) - residual %*% means
  # Censoring at u bears on the competing events before u, in the risk sets from u on.
  carried <- n * expected * (stays > 0); from <- outer(times, grid, ">=")
  q <- sapply(seq_len(ncol(x)), function(k) {
    cells <- rowsum(carried * outer(x[, k], means[, k], "-"), time)
    earlier <- matrix(apply(cells, 2, cumsum), nrow(cells)) - cells
    rowSums(earlier * t(from)) / at_risk
  })
  q <- matrix(q, length(grid)); own <- match(time, grid)
  spent <- matrix(apply(q * lost / at_risk, 2, cumsum), length(grid))
  influence <- direct + q[own, , drop = FALSE] * (data$status == 0) - spent[own, , drop = FALSE]
  list(
    colSums(n * direct), crossprod(x, n * rowSums(expected) * x) - crossprod(means, d * means),
    crossprod(influence, n * influence)
  )
}

check_incidence <- function(data, stratified, test, null, sign, z) {
  strata <- split(seq_len(nrow(data)), if (stratified) data$group1 else 1)
  if (test == "gray" && null == 0) {
    sums <- rowSums(sapply(strata, function(rows) gray_sums(data[rows, ])))
    return(compare("z", z, sign * sums[1] / sqrt(sums[2])))
  }
  groups <- data[startsWith(names(data), "group")]
  if (stratified) groups <- groups[-1]
  # A category with no event of interest has no risk of it, but its subjects still tell of the censoring.
  counted <- Reduce(`&`, lapply(groups, function(group) group %in% group[data$status == 1]), rep(TRUE, nrow(data)))
  levels <- lapply(groups, function(group) outer(group, sort(unique(group[counted]))[-1], "=="))
  x <- do.call(cbind, c(list(data$treated), levels))
  within <- qr(matrix(apply(x[counted, , drop = FALSE], 2, function(column) {
    column - ave(column, if (stratified) data$group1[counted] else rep(1, sum(counted)))
  }), sum(counted)))
  x <- x[, sort(within$pivot[seq_len(within$rank)]), drop = FALSE]; beta <- rep(0, ncol(x))
  for (step in 1:50) {
    each <- lapply(strata, function(rows) fine_gray_sums(data[rows, ], x[rows, , drop = FALSE], counted[rows], beta))
    sums <- Reduce(function(one, other) Map(`+`, one, other), each)
    move <- solve(sums[[2]], sums[[1]]); beta <- beta + move / max(1, abs(move))
    if (max(abs(move)) < 1e-10) break
  }
  inverse <- solve(sums[[2]])
  compare("z", z, sign * (beta[1] - null) / sqrt((inverse %*% sums[[3]] %*% inverse)[1, 1]))
}
