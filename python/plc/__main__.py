"""``python -m plc`` is the command, for a system on which pip's scripts are not on the path."""

import os
import signal
import subprocess
import sys

from . import executable

command = [str(executable()), *sys.argv[1:]]
if sys.platform == "win32":
    # Windows cannot replace a process. Ctrl-C reaches both, and is the child's to answer.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))
else:
    os.execv(command[0], command)
