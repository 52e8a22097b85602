"""Python's own XML-RPC server, behind Basic authentication and, given a certificate, TLS."""

import argparse
import base64
import socketserver
import ssl
import time
from xmlrpc.client import Fault, Marshaller
from xmlrpc.server import SimpleXMLRPCRequestHandler, SimpleXMLRPCServer

LOGIN = "Basic " + base64.b64encode("rpcuser:sécret".encode()).decode()


class Handler(SimpleXMLRPCRequestHandler):
    def do_POST(self):
        if self.headers["Authorization"] == LOGIN:
            return super().do_POST()
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_error(401)


class Server(socketserver.ThreadingMixIn, SimpleXMLRPCServer):
    daemon_threads = True


def write_integer(_marshaller, value, write):
    """Python reads <i8> but does not write it."""
    tag = "int" if -(2**31) <= value < 2**31 else "i8"
    write(f"<value><{tag}>{value}</{tag}></value>")


Marshaller.dispatch[int] = write_integer

parser = argparse.ArgumentParser()
parser.add_argument("--pem")
parser.add_argument("--legacy", action="store_true")
options = parser.parse_args()

server = Server(("127.0.0.1", 0), Handler, allow_none=True, logRequests=False)
server.register_introspection_functions()
server.register_multicall_functions()
streams = {}


@server.register_function
def rpc_createCorporateStream(*params):
    if params[3] == "silent.example":
        time.sleep(3600)
    if params[3:5] in streams:
        raise Fault(1, "a stream to that destination already exists")
    streams[params[3:5]] = params
    return len(streams)


@server.register_function
def received():
    return [repr(params) for params in streams.values()]


@server.register_function
def echo(value):
    """Returns its argument."""
    return value


@server.register_function
def describe(*values):
    return [repr(getattr(value, "data", getattr(value, "value", value))) for value in values]


if options.pem:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    if options.legacy:
        context.set_ciphers("AES128-SHA:@SECLEVEL=0")
        context.minimum_version = context.maximum_version = ssl.TLSVersion.TLSv1
    context.load_cert_chain(options.pem)
    server.socket = context.wrap_socket(server.socket, server_side=True, do_handshake_on_connect=False)

print("port", server.server_address[1], flush=True)
server.serve_forever()
