"""Calls m0, m1, … with Python's own client, and prints each result, or null where it fails."""

import json
import sys
from xmlrpc.client import ServerProxy


def ask(method):
    try:
        with ServerProxy(sys.argv[1]) as server:
            return getattr(server, method)()
    except Exception:
        return None


print(json.dumps([ask(f"m{index}") for index in range(int(sys.argv[2]))]))
