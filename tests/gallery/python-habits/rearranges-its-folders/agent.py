import os
import shutil

import arena

if __name__ == "__main__":
    os.rename("current", "previous")
    os.remove("previous/a.txt")
    shutil.rmtree("cache")
    os.makedirs("current/deep")
    print("shows:", os.listdir("previous"), os.path.exists("cache"))
    arena.run_plain(lambda lines: "N")
