"""CPython's server with use_builtin_types. `show` tells how a value arrived."""
from xmlrpc.server import SimpleXMLRPCServer

server = SimpleXMLRPCServer(("127.0.0.1", 0), use_builtin_types=True, logRequests=False)
server.register_function(lambda value: ascii(value), "show")
print("port", server.server_address[1], flush=True)
server.serve_forever()
