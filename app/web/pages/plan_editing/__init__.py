"""Writing the plan in forms, trying it before it is locked, and downloading it."""

from fastapi import APIRouter

from app.web.pages.plan_editing import editing, files, finishing, starting

router = APIRouter(prefix="/trials/{trial_id}/plan")
for module in (starting, editing, finishing, files):
    router.include_router(module.router)
