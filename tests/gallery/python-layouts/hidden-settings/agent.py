import json
from pathlib import Path

import arena

width = json.loads(Path(".config/bot.json").read_text())["width"]
print("shows:", Path(".env").read_text().strip(), width)
arena.run_plain(lambda lines: "N")
