"""The one solver of each regression model: logistic, Cox, linear and log-linear.

Comparisons, regression tables and imputation all fit their models here, so they cannot disagree about a fit.
"""
