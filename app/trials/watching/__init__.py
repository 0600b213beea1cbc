"""The rules that are judged between reviews: the closed job, and what the chair and the statistician see of it."""
