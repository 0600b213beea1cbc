# ---- The difference in mean utility or, with a `direction`, in mean rank: the chance of doing better, less a half ----

check_grade_scores <- function(data, null, sign, z, utilities = NULL, direction = NULL) {
  data <- data[rep(seq_len(nrow(data)), data$n), ]
  x <- grade_terms(data); design <- cbind(data$treated, x); size <- nrow(data)
  arm <- lm.fit(x, data$treated)$residuals; weight <- arm / sum(arm^2)
  if (is.null(direction)) {
    score <- utilities[data$grade]; on_others <- 0
  } else {
    # The ranks are estimated too: each subject raises those of everyone above them.
    place <- as.integer(factor(direction * data$grade)); score <- rank(place) / size
    by_grade <- drop(rowsum(weight, place))
    on_others <- lm.fit(design, (by_grade / 2 - cumsum(by_grade))[place] / size)$residuals
  }
  parts <- weight * lm.fit(design, score)$residuals + on_others
  in_arm <- ave(data$treated, data$treated, FUN = length)
  variance <- sum(parts^2 * in_arm / (in_arm - 1)) * (size - 2) / (size - ncol(design))
  compare("z", z, sign * (sum(weight * score) - null) / sqrt(variance))
}
