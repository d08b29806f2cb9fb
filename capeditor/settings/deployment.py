"""Where a desk keeps its data, and where the public finds it."""

from pathlib import Path

import environ

env = environ.Env()
if Path(".env").is_file():
    env.read_env(".env")

DATA_DIR = Path(env.str("CAPEDITOR_DATA", "capeditor-data")).expanduser().resolve()
SERVICE_FILE = DATA_DIR / "service.toml"
PUBLIC_URL = env.str("CAPEDITOR_PUBLIC_URL", "").rstrip("/")
LOCAL_URL = "http://127.0.0.1:8000"

DATABASES = {"default": env.db("DATABASE_URL", default=f"sqlite:///{DATA_DIR}/desk.sqlite3")}
DATABASES["default"]["CONN_MAX_AGE"] = None
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;",
        # Writers queue at the start of a transaction instead of failing in its middle.
        "transaction_mode": "IMMEDIATE",
        "timeout": 20,
    }
