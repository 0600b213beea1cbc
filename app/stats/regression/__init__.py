"""Logistic, linear and Cox regression with every term shown, and the analyses built on them."""
