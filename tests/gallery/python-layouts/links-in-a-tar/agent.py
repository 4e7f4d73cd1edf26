import subprocess
from pathlib import Path

import arena

depths = [int(Path(path).read_text()) for path in ["depth.txt", "models/best/depth.txt"]]
print("shows:", *depths, subprocess.getoutput("./helper"))
arena.run_plain(lambda lines: "N")
