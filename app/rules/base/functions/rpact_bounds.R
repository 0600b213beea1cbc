# ---- The same bounds by rpact, where it has the method ----

rpact_names <- c("lan-demets-obrien-fleming" = "OF", "lan-demets-pocock" = "P", "kim-demets" = "KD", "hwang-shih-decani" = "HSD")

# rpact solves a whole design afresh, so this holds only for a first look, or while all looks fall as first planned.
rpact_design <- function(design, look) {
  efficacy <- design$efficacy; futility <- design$futility
  given <- list(informationRates = look$information / look$maximum, alpha = design$alpha, sided = design$sides, beta = 1 - design$power)
  if ("stated" %in% c(efficacy$method, futility$method)) return(NULL)
  if (efficacy$method == "unified" && design$binding) {
    return(c(given, typeOfDesign = "PT", deltaPT1 = 1 - efficacy$p, deltaPT0 = 1 - futility$p, bindingFutility = TRUE))
  }
  if (!design$binding) {
    if (efficacy$method == "unified") return(c(given, typeOfDesign = "WT", deltaWT = 1 - efficacy$p))
    if (identical(efficacy$z, 3)) return(c(given, typeOfDesign = "HP"))
  }
  if (!all(c(efficacy$method, futility$method) %in% names(rpact_names))) return(NULL)
  given <- c(given, typeOfDesign = paste0("as", rpact_names[efficacy$method]), gammaA = c(efficacy$rho, efficacy$gamma))
  if (is.null(futility)) return(given)
  if (design$sides == 2 || !is.null(design$harm)) return(NULL)
  c(given, typeBetaSpending = paste0("bs", rpact_names[futility$method]), gammaB = c(futility$rho, futility$gamma), bindingFutility = design$binding)
}

# One bound, from what the earlier looks spent and what this one is due.
rpact_spending <- function(rule, alpha, sides, look, upper, time = look$information / look$maximum) {
  t <- look$information / look$maximum; before <- which(seq_along(t) < look$k & is.finite(upper))
  spent <- spend(t[c(before, look$k)], c(upper[before], Inf), NULL, null_floor(list(sides = sides)))$spent
  spent <- sides * c(head(spent, -1), due(rule, alpha / sides, time)[look$k])
  rates <- t[c(before, look$k)] / t[look$k]
  if (length(before) == 0) { rates <- c(0.5, 1); spent <- c(spent, (spent + 0.5) / 2) }
  design <- rpact::getDesignGroupSequential(
    informationRates = rates, typeOfDesign = "asUser", userAlphaSpending = spent, alpha = max(spent), sided = sides
  )
  design$criticalValues[length(before) + 1]
}

check_look_with_rpact <- function(design, look, interlock, closest) {
  interlock <- interlock[is.finite(interlock) & !(names(interlock) == "harm" & design$sides == 2)]
  if (length(interlock) == 0) return(invisible())
  if (closest < 0.05) {
    return(note("rpact is not used: it is inaccurate for close looks (at 0.5, 0.999 and 1, version 3.3.4 ends on 2.0211 for 2.0121)."))
  }
  if (max(abs(interlock)) > 4.5) return(note("rpact is not used: its fixed tolerance is too coarse for a bound beyond 4.5."))
  whole <- if (look$as_designed) rpact_design(design, look)
  spends <- function(rule) rule$method != "stated" && (!rule$method %in% c("unified", "haybittle-peto") || look$k == length(look$information))
  kinds <- intersect(names(interlock), c("efficacy", if (!is.null(whole$bindingFutility)) "futility"))
  if (!is.null(whole) && length(kinds) > 0) {
    compare_with_rpact(paste(kinds, "bound"), interlock[kinds], {
      solved <- do.call(rpact::getDesignGroupSequential, whole)
      c(efficacy = solved$criticalValues[look$k], futility = solved$futilityBounds[look$k])[kinds]
    })
    interlock <- interlock[setdiff(names(interlock), kinds)]
  }
  for (kind in names(interlock)) {
    if (kind == "efficacy" && !design$binding && spends(design$efficacy)) {
      compare_with_rpact("efficacy bound", interlock[kind], rpact_spending(design$efficacy, design$alpha, design$sides, look, look$efficacy, time_of(look)))
    } else if (kind == "harm" && spends(design$harm)) {
      compare_with_rpact("harm bound", interlock[kind], -rpact_spending(design$harm, design$harm$alpha, 1, look, -look$harm))
    } else {
      note(paste("rpact has no design that matches these rules and looks, so base R alone checks the", kind, "bound."))
    }
  }
}
