"""Routes for a load balancer or a container's health check. They say nothing of any trial, nor of the queue."""

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse

from app.web.access import Transaction

router = APIRouter(include_in_schema=False, default_response_class=PlainTextResponse)


@router.get("/health")
async def is_alive() -> str:
    return "ok"


@router.get("/ready")
def is_ready(_: Transaction) -> str:
    """Without the database, this answers 503, as every page does."""
    return "ok"
