"""Runs systemd-network-generator on a kernel command line. This is a driver for render-server.py."""

import os
import re
import subprocess
import sys

PATHS = [f"{folder}/systemd/systemd-network-generator" for folder in ("/usr/lib", "/lib")]
PROGRAM = next(filter(os.path.exists, PATHS), None)
if not PROGRAM:
    raise FileNotFoundError("systemd-network-generator is not installed")

# systemd reads these in place of /proc/cmdline and its EFI variable, where it would look for its log settings.
ENVIRONMENT = {
    **os.environ,
    "SYSTEMD_PROC_CMDLINE": "",
    "SYSTEMD_EFI_OPTIONS": "",
    "SYSTEMD_LOG_TARGET": "console",
    "SYSTEMD_LOG_LEVEL": "info",
}

banner = subprocess.check_output([PROGRAM, "--version"], env=ENVIRONMENT, text=True)
VERSION = re.match(r"systemd (?:\d+ \(v?(?=\d))?([\d.]+)", banner)[1]


def render(inputs, output):
    with open(inputs[0]) as file:
        words = [word.replace('"', "") for word in re.findall(r'(?:[^\s"]|"[^"]*"?)+', file.read())]
    # With no words, the generator would read the machine's own command line.
    if words:
        status = subprocess.call([PROGRAM, f"--root={output}", "--", *words], env=ENVIRONMENT)
        sys.exit(128 - status if status < 0 else status)
