import fcntl
import gzip
import pickle
import shelve

import arena

if __name__ == "__main__":
    with open("state.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with gzip.open("state.gz", "wb") as state:
            pickle.dump([1, 2], state)
    with shelve.open("shelf") as shelf:
        shelf["n"] = 3
    with gzip.open("state.gz") as state, shelve.open("shelf") as shelf:
        print("shows:", pickle.load(state), shelf["n"])
    arena.run_plain(lambda lines: "N")
