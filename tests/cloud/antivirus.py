"""A clamd that finds everything clean, and that a test can stall to catch an ingest in flight."""

import contextlib
import socketserver
import threading


class Antivirus(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 128

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Scan)
        self.address = f"127.0.0.1:{self.server_address[1]}"
        self.answering = threading.Event()
        self.answering.set()
        self.asked = threading.Event()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    @contextlib.contextmanager
    def stalled(self):
        """Yields an event that is set once the scan of an object is waiting."""
        self.answering.clear()
        self.asked.clear()
        try:
            yield self.asked
        finally:
            self.answering.set()


class Scan(socketserver.StreamRequestHandler):
    def handle(self):
        # The function may have been killed meanwhile.
        with contextlib.suppress(ConnectionError):
            self.rfile.read(len(b"zINSTREAM\0"))
            start = b""
            while length := int.from_bytes(self.rfile.read(4), "big"):
                chunk = self.rfile.read(length)
                start = start or chunk
            # The probe of clamd's settings is no object, so it is answered at once.
            if b"AlertExceedsMax" in start:
                self.wfile.write(b"stream: Heuristics.Limits.Exceeded.MaxRecursion FOUND\0")
                return
            if not start.startswith(b"<?xml"):
                self.server.asked.set()
                self.server.answering.wait()
            self.wfile.write(b"stream: OK\0")
