import multiprocessing

import arena


def square(n):
    return n * n


if __name__ == "__main__":
    with multiprocessing.Pool() as pool:
        print("shows:", pool.map(square, range(4)))
    arena.run_plain(lambda lines: "N")
