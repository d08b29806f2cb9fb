"""The long fault run, on SQLite and on a PostgreSQL of its own."""

import tempfile
import time
from argparse import ArgumentParser
from pathlib import Path

from tests.delivery.fault_run import FaultRun

DATABASES = ("sqlite", "postgresql")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--warnings", type=int, default=500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--database", choices=DATABASES)
    options = parser.parse_args()
    for database in [options.database] if options.database else DATABASES:
        start = time.monotonic()
        with tempfile.TemporaryDirectory() as folder:
            run = FaultRun(Path(folder), postgresql=database == "postgresql", seed=options.seed)
            counted = run.run(options.warnings, warnings_between_faults=16)
        print(f"{database}: every promise held, in {time.monotonic() - start:.0f} s", flush=True)
        for name, count in counted.items():
            print(f"  {name.replace('_', ' '):<18}{count:>5}", flush=True)


if __name__ == "__main__":
    main()
