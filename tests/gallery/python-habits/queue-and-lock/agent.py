from multiprocessing import Lock, Process, Queue, Value

import arena


def work(n, queue, lock, count):
    with lock:
        count.value += 1
    queue.put(n)


if __name__ == "__main__":
    queue, lock, count = Queue(), Lock(), Value("i", 0)
    workers = [Process(target=work, args=(n, queue, lock, count)) for n in range(2)]
    for worker in workers:
        worker.start()
    answers = sorted(queue.get() for _ in workers)
    for worker in workers:
        worker.join()
    print("shows:", answers, count.value)
    arena.run_plain(lambda lines: "N")
