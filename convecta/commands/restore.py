"""Load a backup into an empty site, on SQLite or PostgreSQL. Stop the site first."""

import argparse
import time
from pathlib import Path

from convecta import environment, startup
from convecta.backups import BadBackup
from convecta.commands import CommandFailed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a file that `convecta backup` wrote")
    parser.add_argument(
        "--overwrite",
        action="store_true",
        help="replace what the site holds, after saving it to the data folder",
    )


def run(options: argparse.Namespace) -> int:
    startup.load_site()
    from convecta.backups.restoring import read_manifest, restore

    try:
        manifest = read_manifest(options.file)
        if startup.has_tables():
            _make_way(options.overwrite)
        restore(options.file, manifest)
    except OSError as error:
        raise CommandFailed(f"{error.filename or options.file}: {error.strerror}") from None
    except BadBackup as error:
        raise CommandFailed(f"{options.file} was not restored, and nothing changed: {error}.") from None
    print(f"Restored {manifest.summary}, as of {manifest.made_at:%Y-%m-%d %H:%M} UTC.")
    return 0


def _make_way(overwrite: bool) -> None:
    from accounts.models import User
    from convecta.backups.writing import write_backup

    in_use = User.objects.exists()
    if in_use and not overwrite:
        raise CommandFailed("this site already has accounts. Add --overwrite to replace all that it holds.")
    if _is_running():
        raise CommandFailed("the site is running. Stop it first, so that no submission is lost.")
    if in_use:
        kept = environment.data_folder() / time.strftime("before-restore-%Y%m%d-%H%M%S.zip")
        write_backup(kept)
        print(f"What the site held is saved in {kept}.")


def _is_running() -> bool:
    from grading.models import Pulse
    from grading.status import queue_status
    from grading.sweeper import ROUND_SECONDS

    if not queue_status().worker_alive:
        return False
    before = Pulse.objects.get().at
    time.sleep(2 * ROUND_SECONDS)
    return Pulse.objects.get().at != before
