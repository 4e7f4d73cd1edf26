import os
import signal

import arena


def stop(number, frame):
    raise TimeoutError


if __name__ == "__main__":
    signal.signal(signal.SIGALRM, stop)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.02)
        while True:
            pass
    except TimeoutError:
        print("shows: out of time")
    signal.signal(signal.SIGUSR1, lambda number, _: print("shows:", signal.Signals(number).name))
    os.kill(os.getpid(), signal.SIGUSR1)
    arena.run_plain(lambda lines: "N")
