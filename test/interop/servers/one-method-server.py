"""Python's own XML-RPC server with the one documented method and nothing else. It prints each stream that it creates."""

import json
import sys
import time
from xmlrpc.client import Fault
from xmlrpc.server import SimpleXMLRPCServer

server = SimpleXMLRPCServer((sys.argv[2] if len(sys.argv) > 2 else "127.0.0.1", int(sys.argv[1])), logRequests=False)
destinations = set()


@server.register_function
def rpc_createCorporateStream(*params):
    # Slow enough for a test to interrupt a file.
    time.sleep(0.01)
    if params[3:5] in destinations:
        raise Fault(1, "a stream to that destination already exists")
    destinations.add(params[3:5])
    print(json.dumps(params), flush=True)
    return len(destinations)


print("ready", file=sys.stderr, flush=True)
server.serve_forever()
