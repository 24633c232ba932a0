"""Runs cloud-init's own networkd renderer, whichever one the distribution would choose.

This is a driver for render-server.py. Exit status 71 means that this cloud-init has no networkd renderer.
"""

import argparse
import importlib.util
import sys

import cloud_init_config
import yaml
from cloudinit import distros, version

VERSION = version.version_string()
if not importlib.util.find_spec("cloudinit.net.networkd"):
    sys.exit(71)
from cloudinit.cmd.devel import net_convert

CONFIG = "/run/network-config.yaml"
distro = distros.fetch("debian")("debian", {}, None)
parser = net_convert.get_parser(argparse.ArgumentParser())


def render(inputs, output):
    with open(CONFIG, "w") as file:
        yaml.safe_dump({"network": cloud_init_config.prepare(distro, inputs[0])}, file, sort_keys=False)
    arguments = ["-p", CONFIG, "-k", "yaml", "-d", output, "-D", "debian", "-O", "networkd"]
    net_convert.handle_args(net_convert.NAME, parser.parse_args(arguments))
