# Times one piece of work in rpact. Prints the median processor seconds, then the figures that both sides must agree on.
# Usage: Rscript rpact.R WORK REPEATS
suppressMessages(library(rpact))
setLogLevel("DISABLED")

design <- function(looks) {
  result <- suppressWarnings(getDesignGroupSequential(
    kMax = looks, alpha = 0.025, beta = 0.1, typeOfDesign = "asOF", typeBetaSpending = "bsOF", bindingFutility = FALSE
  ))
  c(result$criticalValues[looks], result$futilityBounds[looks - 1])
}

# A large sample, so that rpact's t statistics are the z statistics that the engine is given.
three_looks <- getDesignGroupSequential(kMax = 3, alpha = 0.025, typeOfDesign = "asOF")
n <- 20000 * (1:3)
data <- getDataset(
  overallN1 = n, overallN2 = n, overallMeans1 = c(1.0, 1.6, 2.3) * sqrt(2 / n), overallMeans2 = rep(0, 3),
  overallStDevs1 = rep(1, 3), overallStDevs2 = rep(1, 3)
)

inference <- function() {
  result <- suppressMessages(getAnalysisResults(three_looks, data, normalApproximation = TRUE))
  effects <- c(
    result$medianUnbiasedEstimates[3], result$finalConfidenceIntervalLowerBounds[3],
    result$finalConfidenceIntervalUpperBounds[3], result$repeatedConfidenceIntervalLowerBounds[3]
  )
  c(result$finalPValues[3], result$repeatedPValues[3], effects / sqrt(2 / n[3]))
}

arguments <- commandArgs(trailingOnly = TRUE)
work <- switch(arguments[1], five = function() design(5), twenty = function() design(20), inference = inference)
invisible(design(2))
seconds <- numeric(as.integer(arguments[2]))
for (run in seq_along(seconds)) seconds[run] <- sum(system.time(figures <- work())[c("user.self", "sys.self")])
cat(format(c(median(seconds), figures), digits = 10), "\n")
