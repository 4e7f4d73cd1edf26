import arena

with open("data/depth.txt") as depth, open("logs/run.log", "w") as log:
    print("shows:", depth.read().strip())
    log.write("started")
arena.run_plain(lambda lines: "N")
