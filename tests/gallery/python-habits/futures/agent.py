import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import arena


def square(n):
    return n * n


if __name__ == "__main__":
    context = multiprocessing.get_context("forkserver")
    with ThreadPoolExecutor() as threads, ProcessPoolExecutor(2, context) as processes:
        print("shows:", sum(threads.map(square, range(4))), sum(processes.map(square, range(4))))
    arena.run_plain(lambda lines: "N")
