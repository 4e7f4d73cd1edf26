import os
import resource
import sys
import threading

import arena


def depth(n):
    return n and 1 + depth(n - 1)


if __name__ == "__main__":
    _, hard = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (hard, hard))
    os.nice(1)
    sys.setrecursionlimit(10_000)
    threading.stack_size(64 << 20)
    search = threading.Thread(target=lambda: print("shows:", depth(5000)))
    search.start()
    search.join()
    arena.run_plain(lambda lines: "N")
