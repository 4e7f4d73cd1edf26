import subprocess
import sys

import arena

if __name__ == "__main__":
    first = subprocess.Popen(
        [sys.executable, "-c", "print('b'); print('a')"], stdout=subprocess.PIPE
    )
    ordered = subprocess.check_output(["sort"], stdin=first.stdout, text=True)
    first.wait()
    counts = [subprocess.getoutput("echo x | cat | wc -l") for _ in range(20)]
    print("shows:", *ordered.split(), sum(map(int, counts)))
    arena.run_plain(lambda lines: "N")
