# ---- A table of grades, in which each row stands for `n` subjects who are alike ----

# An intercept and independent columns for the strata or categories.
grade_terms <- function(data) {
  groups <- Filter(function(group) nlevels(group) > 1, lapply(data[startsWith(names(data), "group")], factor))
  x <- do.call(cbind, c(list(rep(1, nrow(data))), lapply(groups, function(group) model.matrix(~group)[, -1])))
  x[, sort(qr(x)$pivot[seq_len(qr(x)$rank)]), drop = FALSE]
}
