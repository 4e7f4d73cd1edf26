import arena

print("shows: the bot")
arena.run_plain(lambda lines: "N")
