"""
Run scripts in processes of their own, without importing Sage anew for each.

Each line of the input has a script and the path of a pipe, as JSON. The server forks, prints the child's
process number, and waits for it. The child runs the script with its output in the pipe, and ends as usual.
"""

import gc
import json
import os
import sys

import sage_gaut


def script_of_this_child():
    for line in sys.stdin:
        script, pipe = json.loads(line)
        child = os.fork()
        if child == 0:
            os.dup2(os.open(pipe, os.O_WRONLY), sys.stdout.fileno())
            return script
        print(child, flush=True)
        os.waitpid(child, 0)
    sys.exit()


for name in sage_gaut.__all__:
    getattr(sage_gaut, name)
gc.freeze()  # or else each collection would go through all of Sage, and copy its memory
exec(script_of_this_child(), {"__name__": "__main__"})
