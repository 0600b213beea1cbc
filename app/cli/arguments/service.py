"""The commands that use the database."""

from pathlib import Path

from app.cli.arguments.kinds import Command, whole


def declare(command: Command) -> None:
    demo = command("demo", "demo.demo", "serve the examples, mid-trial, on this machine only")
    demo.add_argument("--home", type=Path, default=Path(".interlock-demo"), metavar="DIR", help="default: %(default)s")
    demo.add_argument("--port", type=whole(0, 65535), default=8000, metavar="N", help="default: %(default)s")

    serve = command("serve", "service.serve", "run the service")
    serve.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
    serve.add_argument("--port", type=whole(0, 65535), default=8000, metavar="N", help="default: %(default)s")
    serve.add_argument("--no-worker", action="store_true", help="leave analyses to `interlock worker`")
    worker = command("worker", "service.worker", "run analyses from the queue")
    operator = command("add-operator", "service.add_operator", "create an operator's account, and print its link")
    operator.add_argument("email")
    operator.add_argument("--name", default="Operator")
    audit = command("audit", "service.verify_audit_trail", "check the audit trail's hash chains")
    audit.add_argument("action", choices=["verify"])
    for each in (serve, worker, operator, audit):
        each.add_argument("--home", type=Path, metavar="DIR", help="default: INTERLOCK_HOME, or .interlock")
