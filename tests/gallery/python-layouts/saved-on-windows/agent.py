from pathlib import Path

import arena
import brain
import words

print("shows: café", words.WORD, int(Path("depth.txt").read_text()) * brain.ONE)
arena.run_plain(lambda lines: "N")
