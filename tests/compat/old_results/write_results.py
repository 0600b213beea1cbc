"""Write the results of each chain that has none yet. The README says how to run this under the first release."""

import gzip
import sys
from pathlib import Path

HERE = Path(__file__).parent


def main():
    sys.path.append(str(HERE.parent))
    from old_chains import CHAINS, held_by_this_code

    from app import __version__

    assert __version__ == "0.1.0", "Put a checkout of the first release on PYTHONPATH."
    for name in CHAINS:
        if not (path := HERE / f"{name}.jsonl.gz").exists():
            lines = "".join(f"{results.model_dump_json()}\n" for results in held_by_this_code(name))
            path.write_bytes(gzip.compress(lines.encode(), mtime=0))


if __name__ == "__main__":
    main()
