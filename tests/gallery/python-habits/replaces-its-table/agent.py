import json
import os
from pathlib import Path

import arena

if __name__ == "__main__":
    table = Path(__file__).parent / "tables" / "q.json"
    games = json.loads(table.read_text())["games"]
    with open(table.with_suffix(".new"), "w") as new:
        json.dump({"games": games + 1}, new)
        new.flush()
        os.fsync(new.fileno())
    os.replace(new.name, table)
    print("shows:", json.loads(table.read_text()))
    arena.run_plain(lambda lines: "N")
