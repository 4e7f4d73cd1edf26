import uuid
from pathlib import Path

import arena

if __name__ == "__main__":
    note = Path(f"/tmp/agent-{uuid.uuid4()}.txt")
    note.write_text("noted")
    print("shows:", note.read_text())
    note.unlink()
    arena.run_plain(lambda lines: "N")
