"""Downloads. Each is served both beside the pages and under /api/v1."""

from app.web.files import records, reports

ROUTERS = [reports.router, records.router]
