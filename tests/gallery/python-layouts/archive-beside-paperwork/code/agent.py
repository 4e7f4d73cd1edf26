from pathlib import Path

import arena

print("shows:", int(Path("depth.txt").read_text()))
arena.run_plain(lambda lines: "N")
