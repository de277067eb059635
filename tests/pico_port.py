"""The emulated Pico as its own process, behind a port on loopback."""

import select
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress

from stethokit.board.emulator import Pico


@contextmanager
def pico_on_a_port():
    with subprocess.Popen([sys.executable, __file__], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.kill()


def serve(pico, host):
    """Until the host hangs up. A Pico that sleeps runs no faster than a real one."""
    host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
    while True:
        if select.select([host], [], [], 0.001 if pico.device.mcu.core.waiting else 0)[0]:
            if not (typed := host.recv(4096)):
                return
            pico.write(typed)
        pico.step()
        host.sendall(pico.read(pico.inWaiting()))


if __name__ == "__main__":
    board, server = Pico(), socket.create_server(("127.0.0.1", 0))
    print(f"socket://127.0.0.1:{server.getsockname()[1]}", flush=True)
    while True:
        with server.accept()[0] as connection, suppress(ConnectionError):
            serve(board, connection)
