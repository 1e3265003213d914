"""The command line."""

import argparse
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from . import ExportError, folder, site


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="rid-lab export",
        description="Write the course as a static site, which needs no server. The first export "
        "fetches its runtime with npm and pip.",
    )
    parser.add_argument("folder", metavar="DIR", help="new, empty, or made by an earlier export")
    target = Path(parser.parse_args(arguments).folder).expanduser()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with folder.replacing(target) as draft:
            site.write(draft, lambda step: print(step, flush=True))
    except ExportError as error:
        sys.exit(f"rid-lab export: {error}")
    except OSError as error:
        sys.exit(f"rid-lab export: {error.filename or target}: {error.strerror or error}.")
    except KeyboardInterrupt:
        sys.exit(f"rid-lab export: stopped. {target} is as it was.")
    print(f'Done. To look at it: python -m http.server --bind 127.0.0.1 --directory "{target}"')
