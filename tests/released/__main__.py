"""Shows how today's reviews differ from the frozen ones, or accepts today's where a frozen value was wrong."""

import os
import sys
from argparse import ArgumentParser


def main():
    # As the tests and the command do, before numpy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from tests.released import fixtures
    from tests.released.chains import CHAINS
    from tests.released.comparing import chain_differences
    from tests.released.running import outputs

    parser = ArgumentParser(prog="python -m tests.released", description=__doc__)
    parser.add_argument("action", choices=["show", "accept"])
    parser.add_argument("chains", nargs="*", metavar="chain", help=f"all, or some of: {', '.join(CHAINS)}")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.chains if name not in CHAINS]:
        parser.error(f"there is no chain {unknown[0]}. The chains are: {', '.join(CHAINS)}")
    differs = False
    for name in arguments.chains or CHAINS:
        lines = list(chain_differences(name))
        # A chain that still agrees keeps its file, which so remains what a release wrote.
        if lines and arguments.action == "accept":
            fixtures.write(name, outputs(CHAINS[name]))
            print(f"Rewrote {name}.", flush=True)
        elif lines:
            print(*lines, sep="\n", flush=True)
            differs = True
    return int(differs)


if __name__ == "__main__":
    sys.exit(main())
