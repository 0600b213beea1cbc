"""Server-rendered pages. They work without JavaScript."""

from app.web.pages import accounts, audit, data, design, operating, plans, reviews, runs, signing, status

ROUTERS = [
    module.router for module in (accounts, operating, status, plans, data, runs, reviews, signing, audit, design)
]
