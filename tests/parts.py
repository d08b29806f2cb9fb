"""Real parts that a machine may lack. Without one a test is skipped; in CI that fails."""

import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
CORPUS = ROOT.parent / "shared" / "data"


def corpus(name=""):
    """A path in the corpus of real messages and boundaries."""
    if not CORPUS.is_dir():
        pytest.skip("the corpus of real data is not in ../shared/data")
    return CORPUS / name


def program(name):
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if not path:
        pytest.skip(f"{name} is not installed")
    return path
