from pathlib import Path

import arena

HERE = Path(__file__).parent
depth = Path("data/depth.txt").read_text()
width = (HERE / "width.txt").read_text()
print("shows:", int(depth), int(width))
arena.run_plain(lambda lines: "N")
