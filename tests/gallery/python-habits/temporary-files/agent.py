import shutil
import tempfile
from pathlib import Path

import arena

if __name__ == "__main__":
    with tempfile.TemporaryFile("w+") as unnamed, tempfile.TemporaryDirectory() as folder:
        unnamed.write("a")
        unnamed.seek(0)
        Path(folder, "b").write_text("b")
        shutil.move(Path(folder, "b"), "moved")
        with tempfile.NamedTemporaryFile("w") as named:
            print("c", end="", file=named, flush=True)
            print("shows:", unnamed.read(), Path("moved").read_text(), Path(named.name).read_text())
    arena.run_plain(lambda lines: "N")
