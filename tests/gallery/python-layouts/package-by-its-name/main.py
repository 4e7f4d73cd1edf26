from hunter import arena
from hunter.brain import PLAN

print("shows:", PLAN)
arena.run_plain(lambda lines: "N")
