import os
import threading
from pathlib import Path

import arena

if __name__ == "__main__":
    Path(os.devnull).write_text("nothing")
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_text, args=("piped",)).start()
    with open("/dev/urandom", "rb") as chance:
        print("shows:", len(chance.read(8)), Path("pipe").read_text(), flush=True)
    with open("/dev/stderr", "a") as errors:
        errors.write("shows: to the device\n")
    arena.run_plain(lambda lines: "N")
