"""Starts the agent for Python harnesses; see callstar-python(3).

usage: run_harness.py HARNESS SHARED-ENVIRONMENT, with the link on descriptors 3 and 4
"""

import sys

# A process that multiprocessing spawns runs this file again, under another name.
if __name__ == "__main__":
    if sys.version_info < (3, 9):  # noqa: UP036
        sys.exit("`link python` needs Python 3.9 or later; activate an environment that has one")
    from callstar.agent import main

    main(sys.argv[1], sys.argv[2])
