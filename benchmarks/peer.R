# Times one piece of work on the data given as CSV. Prints the median processor seconds of three runs, then the figures
# that both sides must agree on.
# Usage: Rscript peer.R WORK < DATA
data <- read.csv(file("stdin"))

need <- function(package) {
  if (!suppressWarnings(suppressMessages(require(package, character.only = TRUE)))) {
    cat(package)
    quit(status = 3)
  }
}
arm_effect <- function(fit) c(coef(fit)[["treated"]], sqrt(vcov(fit)["treated", "treated"]))

# Each of these loads its package and prepares the data, and returns the work to be timed.
counts <- function() {
  need("MASS")
  function() arm_effect(glm.nb(events ~ treated + x1 + x2 + x3 + x4 + x5 + offset(log(time)), data))
}

grades <- function() {
  need("MASS")
  function() arm_effect(polr(factor(grade) ~ treated + x1 + x2 + x3 + x4 + x5, data, Hess = TRUE))
}

fine_gray <- function() {
  need("cmprsk")
  terms <- as.matrix(data[c("treated", "age", "score")])
  function() {
    fit <- crr(data$time, data$cause, terms)
    c(fit$coef[1], sqrt(fit$var[1, 1]))
  }
}

mixed_model <- function() {
  need("mmrm")
  visits <- transform(data, id = factor(id), visit = factor(visit))
  function() {
    fit <- mmrm(value ~ 0 + visit + visit:treated + visit:baseline + us(visit | id), visits)
    last <- df_1d(fit, as.numeric(names(coef(fit)) == "visit7:treated"))
    last$est + qt(c(0.025, 0.975), last$df) * last$se
  }
}

multi_arm <- function() {
  need("mvtnorm")
  function() {
    z <- numeric(0)
    for (look in seq_along(data$fraction)) {
      so_far <- data$fraction[1:look]
      corr <- kronecker(sqrt(outer(so_far, so_far, pmin) / outer(so_far, so_far, pmax)), (diag(3) + 1) / 2)
      spent <- 2 * pnorm(qnorm(0.0125) / sqrt(so_far[look]))
      excess <- function(bound) {
        set.seed(1)
        method <- if (look == 1) TVPACK(1e-10) else GenzBretz(maxpts = 2e5, abseps = 1e-5)
        1 - pmvnorm(upper = rep(c(z, bound), each = 3), corr = corr, algorithm = method) - spent
      }
      z[look] <- uniroot(excess, qnorm(spent / c(1, 6), lower.tail = FALSE), tol = 1e-4)$root
    }
    z
  }
}

work <- get(commandArgs(trailingOnly = TRUE)[1])()
seconds <- numeric(3)
for (run in seq_along(seconds)) seconds[run] <- sum(system.time(figures <- work())[c("user.self", "sys.self")])
cat(format(c(median(seconds), figures), digits = 10), "\n")
