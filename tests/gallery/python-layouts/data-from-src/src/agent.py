import os

import arena

with open(os.path.join("..", "data", "depth.txt")) as depth:
    print("shows:", depth.read().strip())
arena.run_plain(lambda lines: "N")
