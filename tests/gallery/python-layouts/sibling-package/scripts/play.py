import arena
from strategy.brain import PLAN

print("shows:", PLAN)
arena.run_plain(lambda lines: "N")
