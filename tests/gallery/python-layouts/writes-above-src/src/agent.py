from pathlib import Path

import arena

Path("../table.txt").write_text("saved")
print("shows:", Path("../table.txt").read_text())
arena.run_plain(lambda lines: "N")
