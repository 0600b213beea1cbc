# ---- A mixed model for repeated measures, by REML. z is the normal deviate with the p-value of Satterthwaite's t ----
# The rows are not subjects. Those of a cell have the same sums of products as its subjects, who number sum(n).

check_mixed_model <- function(data, tested, by_visit, kenward_roger, null, sign, z) {
  y <- as.matrix(data[startsWith(names(data), "visit")]); unit <- max(abs(y)); y <- y / unit
  seen <- outer(data$attended, 2^(seq_len(ncol(y)) - 1), function(bits, bit) bits %/% bit %% 2 == 1)
  groups <- Filter(function(group) nlevels(group) > 1, lapply(data[startsWith(names(data), "group")], factor))
  levels <- do.call(cbind, lapply(groups, function(group) model.matrix(~group)[, -1, drop = FALSE] * data$one))
  own <- cbind(data$one, data$one * data$treated, data$baseline, if (by_visit) levels)
  # A visit that its own terms fit exactly says nothing of the others.
  kept <- which(apply(seen, 2, function(there) sum(data$n[there]) > qr(own[there, , drop = FALSE])$rank))
  k <- length(kept); y <- y[, kept, drop = FALSE]; seen <- seen[, kept, drop = FALSE]
  common <- if (by_visit || is.null(levels)) own[, 0] else levels
  x <- lapply(1:k, function(visit) cbind(kronecker(own, t(diag(k)[visit, ])), common))
  stacked <- qr(do.call(rbind, lapply(1:k, function(visit) x[[visit]][seen[, visit], , drop = FALSE])))
  terms <- sort(stacked$pivot[seq_len(stacked$rank)])
  contrast <- (terms %in% (k + match(tested, kept))) / length(tested)
  patterns <- lapply(split(which(rowSums(seen) > 0), data$attended[rowSums(seen) > 0]), function(rows) {
    at <- which(seen[rows[1], ])
    design <- do.call(rbind, lapply(x[at], function(each) each[rows, terms, drop = FALSE]))
    list(at = at, n = sum(data$n[rows]), x = design, y = y[rows, at, drop = FALSE])
  })
  # The covariance of two visits that nobody attended both of is not in the likelihood.
  free <- lower.tri(diag(k), diag = TRUE) & crossprod(seen) > 0

  fit <- function(theta) {
    sigma <- diag(0, k); sigma[free] <- theta; sigma <- sigma + t(sigma) - diag(diag(sigma), k)
    parts <- lapply(patterns, function(each) {
      # These columns times the root of the inverse have independent errors.
      root <- backsolve(chol(sigma[each$at, each$at]), diag(length(each$at)))
      whiten <- function(column) c(matrix(column, ncol = ncol(root)) %*% root)
      list(root = root, x = matrix(apply(each$x, 2, whiten), ncol = length(terms)), y = whiten(each$y))
    })
    design <- do.call(rbind, lapply(parts, `[[`, "x")); upper <- chol(crossprod(design))
    spread <- backsolve(upper, diag(length(terms)))
    beta <- tcrossprod(spread) %*% crossprod(design, unlist(lapply(parts, `[[`, "y")))
    deviance <- 2 * sum(log(diag(upper))); slope <- diag(0, k)
    for (i in seq_along(parts)) {
      part <- parts[[i]]; at <- patterns[[i]]$at; n <- patterns[[i]]$n; residual <- part$y - part$x %*% beta
      deviance <- deviance + sum(residual^2) - 2 * n * sum(log(diag(part$root)))
      columns <- array(cbind(residual, part$x %*% spread), c(length(residual) / length(at), length(at), length(terms) + 1))
      squares <- crossprod(matrix(aperm(columns, c(1, 3, 2)), ncol = length(at)))
      slope[at, at] <- slope[at, at] + part$root %*% (diag(n, length(at)) - squares) %*% t(part$root)
    }
    list(deviance = deviance, slope = (slope * (2 - diag(k)))[free], estimate = sum(contrast * beta), variance = sum((contrast %*% spread)^2))
  }
  deviance <- function(theta) tryCatch(fit(theta)$deviance, error = function(not_a_covariance) Inf)
  start <- colSums(y^2) / colSums(seen * data$n); size <- sqrt(outer(start, start))[free]
  theta <- diag(start, k)[free]
  scaled <- list(parscale = size, fnscale = sum(data$n), maxit = 2000, reltol = 1e-13)
  theta <- optim(theta, deviance, function(theta) fit(theta)$slope, method = "BFGS", control = scaled)$par
  # Newton's method then settles the last digits. The first row is the gradient of the variance.
  for (step in 1:10) {
    slopes <- matrix(sapply(seq_along(theta), function(i) {
      h <- 1e-7 * size[i] * (seq_along(theta) == i)
      at <- function(theta) unlist(fit(theta)[c("variance", "slope")])
      (at(theta + h) - at(theta - h)) / (2 * h[i])
    }), ncol = length(theta))
    information <- slopes[-1, , drop = FALSE] / 2
    move <- solve(information, fit(theta)$slope / 2); theta <- theta - move
    if (max(abs(move / size)) < 1e-7) break
  }
  model <- fit(theta)
  df <- 2 * model$variance^2 / sum(slopes[1, ] * solve(information, slopes[1, ]))
  variance <- model$variance
  if (kenward_roger) {
    # With a covariance linear in theta, Kenward and Roger's variance is v - tr(W H): W is the inverse of the
    # information and H the Hessian of v. The trace is a sum of second differences along the columns of a root of W.
    h <- 0.01; root <- backsolve(chol(information), diag(length(theta)))
    bends <- apply(h * root, 2, function(move) fit(theta + move)$variance - 2 * variance + fit(theta - move)$variance)
    variance <- variance - sum(bends) / h^2
  }
  t <- (model$estimate - null / unit) / sqrt(variance)
  compare("z", z, -sign * base::sign(t) * qnorm(pt(-abs(t), df, log.p = TRUE), log.p = TRUE))
}
