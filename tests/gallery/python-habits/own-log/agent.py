import logging
from pathlib import Path

import arena

if __name__ == "__main__":
    logging.basicConfig(filename="agent.log", format="%(message)s", level=logging.INFO)
    logging.info("now")
    print("shows:", *Path("agent.log").read_text().split())
    arena.run_plain(lambda lines: "N")
