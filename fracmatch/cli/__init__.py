"""The `fracmatch` command."""

import gc
import os
import signal
import sys
from typing import NoReturn

from fracmatch.backends.background import is_work_left
from fracmatch.cli.terminal import ExitCode


def main() -> NoReturn:
    """Run the command line, and exit with its code."""
    # Ending by an exception stops CBC and removes temporary files; the default would not.
    signal.signal(signal.SIGTERM, _terminate)
    # Looking for cycles among the modules, now and at the exit, takes longer than most solves.
    gc.freeze()
    gc.set_threshold(30_000)
    try:
        # Imported here, so that Ctrl-C during start-up is caught too.
        from fracmatch.cli.app import run

        code = run(sys.argv[1:])
    except KeyboardInterrupt:
        code = ExitCode.INTERRUPTED
    if is_work_left():
        # The answer is out, and a normal exit would wait for a solver that was given up on.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    gc.freeze()
    sys.exit(code)


def _terminate(number: int, _frame: object) -> NoReturn:
    sys.exit(128 + number)
