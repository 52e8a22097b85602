"""Prints what xmlrpc.client makes of each reply in a JSON file, with every value beside its type."""
import base64
import decimal
import json
import sys
import xmlrpc.client as client


def describe(value):
    if isinstance(value, (list, tuple)):
        return ["array", [describe(item) for item in value]]
    if isinstance(value, dict):
        return ["struct", [[name, describe(member)] for name, member in value.items()]]
    if isinstance(value, client.Binary):
        return ["base64", base64.b64encode(value.data).decode()]
    if isinstance(value, client.DateTime):
        return ["dateTime", value.value]
    if isinstance(value, (bool, str)) or value is None:
        return ["plain", value]
    return [{int: "int", float: "double", decimal.Decimal: "decimal"}[type(value)], str(value)]


def read(reply):
    try:
        results, _ = client.loads(base64.b64decode(reply))
        # As ServerProxy does, and with no result as None.
        outcome = {"value": describe(results[0] if len(results) == 1 else results or None)}
        json.dumps(outcome)
        return outcome
    except client.Fault as fault:
        return {"fault": [describe(fault.faultCode), describe(fault.faultString)]}
    except Exception:
        return None


with open(sys.argv[1]) as replies:
    json.dump([read(reply) for reply in json.load(replies)], sys.stdout)
