import os
import signal
import subprocess

import arena

if __name__ == "__main__":
    helper = subprocess.Popen("sleep 60 & sleep 60", shell=True, start_new_session=True)
    leads = os.getpgid(helper.pid) == helper.pid
    os.killpg(helper.pid, signal.SIGTERM)
    print("shows:", leads, helper.wait())
    arena.run_plain(lambda lines: "N")
