"""Downloads. Each is served both beside the pages and under /api/v1."""

from app.web.files import additions, records, reports

ROUTERS = [reports.router, records.router, additions.router]
