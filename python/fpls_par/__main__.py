"""The `fpls-par` command."""

import signal
import sys

from . import _core


def main() -> None:
    # The command has its own use for Ctrl-C, and Python's handler would only swallow it.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.main(["fpls-par", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
