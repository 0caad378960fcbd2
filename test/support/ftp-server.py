"""An FTP server on a free loopback port, which it prints. Arguments: the folder, the mode, a key with its certificate."""
import logging
import os
import sys
import threading

from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler, TLS_FTPHandler
from pyftpdlib.servers import FTPServer

folder, mode, certificate = sys.argv[1:]


class Tls(TLS_FTPHandler):
    certfile = certificate
    tls_control_required = True
    tls_data_required = True


class Implicit(Tls):
    def handle(self):
        self.secure_connection(self.ssl_context)

    def handle_ssl_established(self):
        Tls.handle(self)


class Old(FTPHandler):
    """Lacks the commands of RFC 3659, and will not rename onto a file, like servers on Windows."""

    proto_cmds = {name: command for name, command in FTPHandler.proto_cmds.items() if name not in ("SIZE", "MDTM", "MLSD", "MLST")}

    def ftp_RNTO(self, path):
        if os.path.exists(path):
            return self.respond("550 File exists.")
        return FTPHandler.ftp_RNTO(self, path)


handler = {"plain": FTPHandler, "tls": Tls, "implicit": Implicit, "old": Old}[mode]
handler.authorizer = DummyAuthorizer()
handler.authorizer.add_user("shop", "s3cr/et@", folder, perm="elradfmwMT")
handler.authorizer.add_anonymous(folder)
handler.auth_failed_timeout = 0.001
logging.basicConfig(level=logging.CRITICAL)
server = FTPServer(("127.0.0.1", 0), handler)
threading.Thread(target=lambda: (sys.stdin.read(), os._exit(0)), daemon=True).start()
print(server.address[1], flush=True)
server.serve_forever()
