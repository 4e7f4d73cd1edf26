import os
import resource
from pathlib import Path

import arena

if __name__ == "__main__":
    status = "VmRSS" in Path("/proc/self/status").read_text()
    own = Path(f"/proc/{os.getpid()}/statm").read_text().split()[0].isdigit()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss > 0
    print("shows:", status, own, peak, len(os.listdir("/proc/self/fd")) >= 3)
    arena.run_plain(lambda lines: "N")
