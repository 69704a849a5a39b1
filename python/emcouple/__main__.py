"""`python -m emcouple`, for where the command's folder is not on the PATH."""

import subprocess
import sys

from ._running import command

try:
    sys.exit(subprocess.call([command(), *sys.argv[1:]]))
except KeyboardInterrupt:
    sys.exit(130)
