import getpass
import os
import platform
import pwd
import socket
import tempfile
from pathlib import Path

import arena

if __name__ == "__main__":
    user = bool(getpass.getuser() and pwd.getpwuid(os.getuid()).pw_name)
    machine = bool(socket.gethostname() and platform.platform())
    local = socket.gethostbyname("localhost").startswith("127.")
    with tempfile.TemporaryFile("w+", dir=Path.home()) as note:
        note.write("noted")
        note.seek(0)
        print("shows:", user, machine, local, note.read())
    arena.run_plain(lambda lines: "N")
