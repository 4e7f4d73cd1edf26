from pathlib import Path

from bot import arena, brain


def main():
    print("shows:", brain.PLAN, Path("data/depth.txt").read_text().strip())
    arena.run_plain(lambda lines: "N")
