import arena

print("shows: detected")
arena.run_plain(lambda lines: "N")
