from . import VERSION, arena, brain

print("shows:", brain.PLAN, VERSION)
arena.run_plain(lambda lines: "N")
