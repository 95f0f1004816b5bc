"""gunicorn reads this file by itself, so `gunicorn app:server` in a clone gets the settings of a group server."""

from components.gunicorn_config import *  # noqa: F403
