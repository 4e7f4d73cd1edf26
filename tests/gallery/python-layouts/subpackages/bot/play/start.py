import arena

from ..brain import PLAN

print("shows:", __package__, PLAN)
arena.run_plain(lambda lines: "N")
