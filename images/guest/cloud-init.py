"""Does with a network config what cloud-init does at boot, with no data source: renames links, then renders.

Usage: cloud-init.py INPUT OUTPUT. Exit status 70 means that this cloud-init cannot run here, and 71 that it has no
networkd renderer. Any other failure is cloud-init refusing the input.
"""

import argparse
import importlib.util
import sys
import traceback

try:
    import yaml
    from cloudinit import distros, net, version

    with open("/run/netproof/version", "w") as file:
        file.write(version.version_string())
    if not importlib.util.find_spec("cloudinit.net.networkd"):
        sys.exit(71)
    from cloudinit.cmd.devel import net_convert

    distro = distros.fetch("debian")("debian", {}, None)
except Exception:
    traceback.print_exc()
    sys.exit(70)

source, output = sys.argv[1:]
arguments = ["-p", source, "-k", "yaml", "-d", output, "-D", "debian", "-O", "networkd"]
with open(source) as file:
    config = yaml.safe_load(file)

# At boot, too, a link that cannot be renamed is only a warning. The method has moved between releases.
try:
    owner = next(each for each in (distro.networking, distro, net) if hasattr(each, "apply_network_config_names"))
    owner.apply_network_config_names(config.get("network", config))
except Exception as error:
    print("Failed to rename devices:", error, file=sys.stderr)

net_convert.handle_args(net_convert.NAME, net_convert.get_parser(argparse.ArgumentParser()).parse_args(arguments))
