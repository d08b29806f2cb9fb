"""The board and the archive's search, with a large archive and with none."""

from functools import partial

from benchmarks.harness import empty_desk, largest_process_mb, report, stock, timed
from tests.desk_client import DeskClient
from tests.running import PASSWORD, Desk

STORED, IN_FORCE, ROUNDS = 150_000, 200, 100
PAGES = [
    "/desk/",
    "/desk/map/",
    "/desk/archive/",
    "/desk/archive/?text=gale",
    "/desk/archive/?text=kraftige+vindkast",
    "/desk/archive/?text=nothing+has+this",
    "/desk/archive/?area=Nordfjord",
    "/desk/archive/?phenomenon=rain&colour=Orange",
    "/desk/archive/?text=kuling&colour=Yellow&since=2022-01-01&until=2024-12-31",
]


def main() -> None:
    with empty_desk() as desk:
        stock(desk, in_force=IN_FORCE)
        small = _measure(desk)
        print(f"Storing {STORED:,} messages…", flush=True)
        stock(desk, expired=STORED - IN_FORCE)
        large = _measure(desk)
        print(f"With {STORED:,} stored. Ratios are of medians, to the same with {IN_FORCE} stored.")
        for page in PAGES:
            report(page.removeprefix("/desk/archive/")[:44] or "archive", large[page], small[page])


def _measure(desk: Desk) -> dict[str, list[float]]:
    desk.start()
    forecaster = DeskClient(desk.url, "forecaster", PASSWORD)

    def fetch(page: str) -> None:
        forecaster.http.get(page).raise_for_status()

    times = {page: [timed(partial(fetch, page)) for _ in range(ROUNDS)] for page in PAGES}
    print(f"Largest process: {largest_process_mb(desk):.0f} MB")
    desk.stop()
    return times


if __name__ == "__main__":
    main()
