"""Numerical methods: arrays in, frozen results out. Knows no plan, file or database."""
