"""The process that Jupyter starts and stops in place of a forked kernel. Its arguments are ADDRESS COMMAND...

It asks the nursery at ADDRESS for the kernel that COMMAND would start, and ends as that kernel does. If the
nursery gives none, it becomes COMMAND. It imports nothing of the package, so that it starts at once.
"""

import json
import os
import signal
import socket
import sys
from contextlib import suppress


def main(address: str, *command: str) -> None:
    request = json.dumps({"command": command, "environment": dict(os.environ)})
    with socket.socket(socket.AF_UNIX) as connection, connection.makefile() as replies:
        is_forked = False
        with suppress(OSError):
            connection.connect(address)
            connection.sendall(f"{request}\n".encode())
            is_forked = bool(replies.readline())
        if not is_forked:
            os.execv(command[0], command)
        status = int(replies.readline() or -signal.SIGKILL)
    if status < 0:
        with suppress(OSError):  # SIGKILL has no handler to reset
            signal.signal(-status, signal.SIG_DFL)
        signal.raise_signal(-status)
    sys.exit(status)


if __name__ == "__main__":
    main(*sys.argv[1:])
