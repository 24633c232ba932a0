"""Has cloud-init write netplan's input as it does at boot, and netplan then write networkd's.

This is a driver for render-server.py.
"""

import ctypes
import glob
import os

import cloud_init_config
import netplan_driver
from cloudinit import distros, version

VERSION = f"{version.version_string()}\nnetplan {netplan_driver.VERSION}"
FOLDER = "/etc/netplan"

os.makedirs(FOLDER, exist_ok=True)
distro = distros.fetch("debian")("debian", {"network": {"renderers": ["netplan"]}}, None)
# cloud-init would run netplan for the root, which is read-only.
distro.renderer_configs["netplan"]["postcmds"] = False
libc = ctypes.CDLL(None, use_errno=True)


def render(inputs, output):
    config = cloud_init_config.prepare(distro, inputs[0])
    # Where netplan has Python bindings, cloud-init writes through them, and they know no other folder.
    if libc.mount(b"netproof", FOLDER.encode(), b"tmpfs", ctypes.c_ulong(0), None) < 0:
        raise OSError(ctypes.get_errno(), f"cannot mount {FOLDER}")
    distro.apply_network_config(config, bring_up=False)
    netplan_driver.render(sorted(glob.glob(f"{FOLDER}/*.yaml")), output)
