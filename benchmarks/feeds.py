"""The public feeds under wrk, beside a bare Django view, with a large archive and with none."""

import os
import pickle
import random
import re
import socket
import subprocess
import sys
from argparse import ArgumentParser
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.harness import empty_desk, largest_process_mb, stock, timed
from tests.desk_client import DeskClient
from tests.parts import ROOT
from tests.running import PASSWORD, Desk

IN_FORCE, POINTS, CONNECTIONS, ISSUES = 200, 2000, 32, 8
INDEX, CURRENT = "/cap/index.atom", "/weatherapi/metalerts/2.0/current.json"
ANY_LINE = """
local paths = {}
for line in io.lines("%s") do paths[#paths + 1] = line end
request = function() return wrk.format("GET", paths[math.random(#paths)]) end
"""


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--stored", type=int, default=150_000, help="0 skips the large archive")
    parser.add_argument("--rounds", type=int, default=3, help="of 3 s, for each case and server")
    options = parser.parse_args()
    with empty_desk() as desk:
        stock(desk, in_force=IN_FORCE)
        print(f"With {IN_FORCE} warnings in force, and no others stored.")
        small = _measure(desk, options.rounds)
        if options.stored:
            print(f"\nStoring {options.stored:,} messages…", flush=True)
            stock(desk, expired=options.stored - IN_FORCE)
            for name, ratio in _measure(desk, options.rounds).items():
                print(f"{name:<16} ratio changed by {ratio / small[name] - 1:+.0%}")


def _measure(desk: Desk, rounds: int) -> dict[str, float]:
    """Gives each case's rate over the baseline's. The two take turns, and the median counts."""
    desk.start("serve", "--workers", 2)
    cases, ratios = _cases(desk), {}
    with _baseline(desk, [path for paths in cases.values() for path in paths]) as baseline_url:
        for name, paths in cases.items():
            script = _script(desk.folder, paths)
            rate = partial(_rate, script)
            rate(desk.url, seconds=1), rate(baseline_url, seconds=1)
            pairs = [(rate(desk.url), rate(baseline_url)) for _ in range(rounds)]
            ours, bare = map(median, zip(*pairs, strict=True))
            ratios[name] = median(one / other for one, other in pairs)
            print(f"{name:<16} {ours:7,.0f}/s   baseline {bare:7,.0f}/s   {ratios[name]:.2f}×")
    _first_answers(desk, {name: paths[0] for name, paths in cases.items()})
    print(f"Largest process: {largest_process_mb(desk):.0f} MB", flush=True)
    desk.stop()
    return ratios


def _cases(desk: Desk) -> dict[str, list[str]]:
    with desk.visitor() as reader:
        features = reader.get(CURRENT).json()["features"]
    assert len(features) == IN_FORCE
    chance = random.Random(1)
    # Near the warnings: an answer with nothing in it would be too easy.
    corners = [each["geometry"]["coordinates"][0][0] for each in chance.choices(features, k=POINTS)]
    return {
        "index.atom": [INDEX],
        "current.json": [CURRENT],
        "one message": [f"/cap/{features[0]['properties']['id']}.xml"],
        "random points": [
            f"{CURRENT}?lat={chance.gauss(lat, 0.5):.4f}&lon={chance.gauss(lon, 1):.4f}"
            for lon, lat in corners
        ],
        "start page": ["/"],
    }


@contextmanager
def _baseline(desk: Desk, paths: list[str]) -> Iterator[str]:
    with desk.visitor() as reader:
        responses = {path: reader.get(path).raise_for_status() for path in paths}
    answers = {
        path: (each.headers["Content-Type"], each.content) for path, each in responses.items()
    }
    file = desk.folder / "answers.pickle"
    file.write_bytes(pickle.dumps(answers))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        options = [
            "--workers=2",
            "--preload",
            "--log-level=error",
            f"--bind=fd://{listener.fileno()}",
        ]
        server = subprocess.Popen(
            [sys.executable, "-m", "gunicorn", *options, "benchmarks.feeds_baseline"],
            cwd=ROOT,
            env=os.environ | {"BASELINE_ANSWERS": str(file)},
            pass_fds=[listener.fileno()],
        )
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
    try:
        with desk.visitor() as reader:
            assert reader.get(url + paths[0]).content == answers[paths[0]][1]
        yield url
    finally:
        server.terminate()
        server.wait()


def _script(folder: Path, paths: list[str]) -> Path:
    (folder / "paths.txt").write_text("\n".join(paths))
    (folder / "paths.lua").write_text(ANY_LINE % (folder / "paths.txt"))
    return folder / "paths.lua"


def _rate(script: Path, url: str, seconds: int = 3) -> float:
    command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "-s", str(script), url]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "Non-2xx" not in output, output
    return float(re.findall(r"Requests/sec: +([\d.]+)", output)[0])


def _first_answers(desk: Desk, paths: dict[str, str]) -> None:
    """With gzip, and each after an issue of its own, so that none gains from another's work."""
    forecaster, reviewer = (
        DeskClient(desk.url, name, PASSWORD) for name in ("forecaster", "reviewer")
    )
    times = defaultdict(list)
    with desk.visitor() as reader:
        for _ in range(ISSUES):
            for name, path in paths.items():
                page = forecaster.submit()
                reviewer.approve(page)
                times[name].append(timed(lambda path=path: reader.get(path).raise_for_status()))
                reviewer.post(f"{page}cancel/")
    for name, taken in times.items():
        print(f"{name:<16} after an issue: median {median(taken):.0f}, worst {max(taken):.0f} ms")


if __name__ == "__main__":
    main()
