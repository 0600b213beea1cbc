"""The one solver of each regression model: logistic, Cox, linear, log-linear and proportional odds.

Comparisons, regression tables and imputation all fit their models here, so they cannot disagree about a fit.
"""
