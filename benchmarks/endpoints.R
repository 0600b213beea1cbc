# Usage: Rscript endpoints.R MODEL DATA.csv
# Prints the median processor seconds of five fits, then the arm's coefficient and its standard error.
suppressPackageStartupMessages(library(MASS))

arguments <- commandArgs(trailingOnly = TRUE)
trial <- read.csv(arguments[2])

models <- list(
  counts = function() glm.nb(events ~ treated + x1 + x2 + x3 + x4 + x5 + offset(log(time)), trial)
)

fit_once <- function() {
  fit <- models[[arguments[1]]]()
  c(coef(fit)[["treated"]], sqrt(vcov(fit)["treated", "treated"]))
}

answer <- fit_once()
seconds <- replicate(5, sum(system.time(fit_once())[c("user.self", "sys.self")]))
cat(format(c(median(seconds), answer), digits = 12), "\n")
