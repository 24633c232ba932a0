"""Runs netplan's own command line, with its modules loaded beforehand. This is a driver for render-server.py."""

import contextlib
import io
import os
import shutil
import sys

VERSION = os.environ.get("NETPLAN_VERSION", "")
PROGRAM = shutil.which("netplan")
if not PROGRAM:
    raise FileNotFoundError("netplan is not installed")
with open(PROGRAM, "rb") as program:
    CODE = compile(program.read(), PROGRAM, "exec")
sys.path.insert(0, os.path.dirname(os.path.realpath(PROGRAM)))


def netplan(*arguments):
    sys.argv = [PROGRAM, *arguments]
    exec(CODE, {"__name__": "__main__", "__file__": PROGRAM})


# To print its help, netplan imports all of its commands.
try:
    with contextlib.redirect_stdout(io.StringIO()):
        netplan("--help")
except SystemExit as end:
    if end.code:
        raise RuntimeError(f"netplan --help ended with {end.code}") from None


def render(inputs, output):
    os.makedirs(f"{output}/etc/netplan", exist_ok=True)
    for path in inputs:
        os.chmod(shutil.copy(path, f"{output}/etc/netplan"), 0o600)
    netplan("generate", "--root-dir", output)
