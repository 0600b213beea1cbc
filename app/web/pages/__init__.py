"""Server-rendered pages. They work without JavaScript."""

from app.web.pages import accounts, audit, design, keys, operating, plans, reviews, runs, signing, snapshots, status

ROUTERS = [
    module.router
    for module in (accounts, operating, status, plans, snapshots, keys, runs, reviews, signing, audit, design)
]
