import os
import shutil

import arena

if __name__ == "__main__":
    os.chmod("tables/q.txt", 0o600)
    os.utime("tables/q.txt", (1000, 1000))
    copy = os.stat(shutil.copy2("tables/q.txt", "q.bak"))
    shutil.copytree("tables", "saved")
    print(
        "shows:",
        oct(copy.st_mode & 0o777),
        int(copy.st_mtime),
        int(os.path.getmtime("saved/q.txt")),
    )
    arena.run_plain(lambda lines: "N")
