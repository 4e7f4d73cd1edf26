from multiprocessing import Manager, Process

import arena


def work(table):
    table["best"] = "N"


if __name__ == "__main__":
    with Manager() as manager:
        table = manager.dict()
        worker = Process(target=work, args=(table,))
        worker.start()
        worker.join()
        print("shows:", dict(table))
    arena.run_plain(lambda lines: "N")
