"""How long the demo takes to start, and a desk to be backed up, restored and verified."""

import os
import subprocess
import time

from benchmarks.harness import empty_desk, stock, timed
from tests.running import Desk

WARNINGS = 2000


def measure(desk: Desk, *arguments: object) -> None:
    start = time.perf_counter()
    command = [*desk.program, *map(str, arguments)]
    process = subprocess.Popen(
        command, env=desk.env, cwd=desk.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, f"{arguments[0]} failed"
    seconds = time.perf_counter() - start
    print(f"{arguments[0]:<20} {seconds:5.1f} s   {usage.ru_maxrss / 1024:4.0f} MB at most")


def main() -> None:
    with empty_desk() as desk:
        for start in ("first", "second"):
            took = timed(lambda: desk.start("demo").visitor().get("/").raise_for_status())
            print(f"demo, {start + ' start':<14} {took / 1000:5.1f} s")
            desk.stop()

        stock(desk, expired=WARNINGS)
        print(f"With {WARNINGS} warnings:")
        measure(desk, "backup", "backup.zip")
        measure(desk, "restore", "backup.zip", "--force")
        measure(desk, "verify")
        print(f"The backup is {(desk.folder / 'backup.zip').stat().st_size / 2**20:.1f} MB.")


if __name__ == "__main__":
    main()
