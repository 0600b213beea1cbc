# ---- Printing the comparison ----

counts <- c(agree = 0, differ = 0, unchecked = 0)
has_rpact <- suppressMessages(requireNamespace("rpact", quietly = TRUE))

heading <- function(text) cat("\n", text, "\n", sep = "")
note <- function(text) cat(strwrap(text, width = 110, indent = 2, exdent = 4), sep = "\n")
unchecked <- function(text) {
  counts["unchecked"] <<- counts["unchecked"] + 1
  note(paste("NOT CHECKED:", text))
}

compare <- function(what, interlock, found, by = "base R", tolerance = 1e-5) {
  agrees <- isTRUE(interlock == found || abs(interlock - found) <= tolerance)
  verdict <- if (agrees) "agree" else "differ"
  counts[verdict] <<- counts[verdict] + 1
  cat(sprintf("  %-34s Interlock %-12.7g %-8s %-12.7g %s\n", what, interlock, by, found, if (agrees) "agrees" else "DIFFERS"))
}

# `found` is evaluated only here, so that rpact's absence or refusal does not end the script.
compare_with_rpact <- function(what, interlock, found) {
  if (!has_rpact) return(note("rpact is not installed."))
  found <- tryCatch(suppressWarnings(found), error = conditionMessage)
  if (is.character(found)) return(note(paste("rpact refuses this case:", found)))
  for (i in seq_along(what)) compare(what[i], interlock[i], found[i], "rpact", 1e-4)
}

conclude <- function() {
  heading(sprintf("%d agree, %d differ, %d not checked.", counts["agree"], counts["differ"], counts["unchecked"]))
  if (counts["differ"] > 0) stop("R and Interlock differ. Do not rely on this review until that is explained.", call. = FALSE)
  cat(if (counts["agree"] > 0) "R agrees with Interlock on all that was checked.\n" else "Nothing was checked.\n")
}
