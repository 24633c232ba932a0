"""Does with a network config what cloud-init does at boot, with no data source: renames links, then renders.

This is a driver for render-server.py. Exit status 71 means that this cloud-init has no networkd renderer.
"""

import argparse
import importlib.util
import sys

import yaml
from cloudinit import distros, net, version

VERSION = version.version_string()
if not importlib.util.find_spec("cloudinit.net.networkd"):
    sys.exit(71)
from cloudinit.cmd.devel import net_convert

distro = distros.fetch("debian")("debian", {}, None)
parser = net_convert.get_parser(argparse.ArgumentParser())


def render(inputs, output):
    with open(inputs[0]) as file:
        config = yaml.safe_load(file)

    # At boot, too, a link that cannot be renamed is only a warning. The method has moved between releases.
    try:
        owner = next(each for each in (distro.networking, distro, net) if hasattr(each, "apply_network_config_names"))
        owner.apply_network_config_names(config.get("network", config))
    except Exception as error:
        print("Failed to rename devices:", error, file=sys.stderr)

    arguments = ["-p", inputs[0], "-k", "yaml", "-d", output, "-D", "debian", "-O", "networkd"]
    net_convert.handle_args(net_convert.NAME, parser.parse_args(arguments))
