import multiprocessing
from multiprocessing.shared_memory import SharedMemory

import arena


def work(name):
    block = SharedMemory(name)
    block.buf[0] = 42
    block.close()


if __name__ == "__main__":
    block = SharedMemory(create=True, size=4096)
    worker = multiprocessing.get_context("spawn").Process(target=work, args=(block.name,))
    worker.start()
    worker.join()
    print("shows:", block.buf[0])
    block.close()
    block.unlink()
    arena.run_plain(lambda lines: "N")
