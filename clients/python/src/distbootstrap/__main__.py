"""python -m distbootstrap runs the command itself."""

import os
import signal
import subprocess
import sys

from ._tool import find_tool

if __name__ == "__main__":
    command = [find_tool(), *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)
    # The console sends Ctrl-C to the command too, which must be left to save its checkpoint.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    sys.exit(subprocess.call(command))
