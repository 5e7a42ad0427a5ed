"""Write the whole site to one file. It is safe while the site runs."""

import argparse
from pathlib import Path

from convecta import startup
from convecta.commands import CommandFailed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="the backup to write, such as convecta-2027-03-01.zip")
    parser.add_argument("--overwrite", action="store_true", help="replace the file if it exists")


def run(options: argparse.Namespace) -> int:
    if options.file.exists() and not options.overwrite:
        raise CommandFailed(f"{options.file} exists. Choose another name, or add --overwrite.")
    startup.load_site()
    from convecta.backups.writing import write_backup

    if not startup.has_tables():
        raise CommandFailed("there is no site in this database. Check CONVECTA_DATA and DATABASE_URL.")
    try:
        manifest = write_backup(options.file)
    except OSError as error:
        raise CommandFailed(f"cannot write {options.file}: {error.strerror}") from None
    print(f"Wrote {options.file}: {manifest.summary}.")
    return 0
