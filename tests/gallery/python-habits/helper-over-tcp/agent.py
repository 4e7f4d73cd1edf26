import os
import socket

import arena

if __name__ == "__main__":
    with socket.create_server(("127.0.0.1", 0)) as listener:
        if os.fork() == 0:
            listener.accept()[0].sendall(b"N")
            os._exit(0)
        with socket.create_connection(listener.getsockname()) as helper:
            print("shows:", helper.recv(1).decode())
    os.wait()
    arena.run_plain(lambda lines: "N")
