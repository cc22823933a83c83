"""A whole driver: rexamine diff --command 'python3 examples/driver.py' --dialect python"""

import json
import re
import sys

for line in sys.stdin.buffer:
    request = json.loads(line)
    flags = request.get("flags", "")
    reply: dict[str, object]
    try:
        regex = re.compile((f"(?{flags})" if flags else "") + request["pattern"])
    except re.error as error:
        reply = {"error": "invalid", "message": str(error)}
    else:
        matches = [regex.search(subject) for subject in request["subjects"]]
        spans = [m and [s if s[0] >= 0 else None for s in m.regs] for m in matches]
        reply = {"results": spans}
    print(json.dumps(reply), flush=True)
