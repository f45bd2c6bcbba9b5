"""Serve a folder on loopback with byte ranges: range_server.py FOLDER JSON_LIST_OF_REQUESTS_TO_CUT_OFF."""

import itertools
import json
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

FOLDER, DROPPED, NUMBERS = Path(sys.argv[1]), json.loads(sys.argv[2]), itertools.count()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        dropped, content = next(NUMBERS) in DROPPED, (FOLDER / Path(self.path).name).read_bytes()
        if dropped and self.command == "HEAD":
            return
        first, last = map(int, self.headers.get("Range", f"bytes=0-{len(content)}")[6:].split("-"))
        part = content[first : last + 1]
        self.send_response(206 if "Range" in self.headers else 200)
        self.send_header("Content-Range", f"bytes {first}-{first + len(part) - 1}/{len(content)}")
        self.send_header("Content-Length", str(len(part)))
        self.end_headers()
        if self.command == "GET":
            with (FOLDER / "sent.log").open("a") as log:
                print(len(part), file=log)
            self.wfile.write(part[: len(part) // 20] if dropped else part)

    do_HEAD = do_GET

    def log_message(self, *_):
        pass


server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
print(server.server_port, flush=True)
server.serve_forever()
