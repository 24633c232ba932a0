"""Does with a network config what cloud-init does at boot before it renders, with no data source.

The drivers of both cloud-init renderers have this as the module `cloud_init_config`.
"""

import contextlib
import json
import logging
import os
import pathlib
import sys

import yaml
from cloudinit import net
from cloudinit.sources.helpers import openstack


def load(path):
    """OpenStack's data is JSON, which PyYAML may not parse. A scenario may give it as YAML."""
    with open(path) as file:
        if path.endswith(".json"):
            with contextlib.suppress(ValueError):
                return json.load(file)
            file.seek(0)
        return yaml.safe_load(file)


def convert(network_data):
    """What net-convert does for the kind network_data.json."""
    links = [link for link in pathlib.Path("/sys/class/net").iterdir() if link.name != "lo"]
    known_macs = {(link / "address").read_text().strip(): link.name for link in links}
    return openstack.convert_net_json(network_data, known_macs=known_macs)


def device_driver(name):
    """Stands in for cloud-init's look into /sys, where a veth has no driver."""
    return json.loads(os.environ["NETPROOF_DRIVERS"]).get(str(net.read_sys_net_int(name, "ifindex")))


def require_nics(distro, config):
    """No NIC can come later, so there is nothing to wait for. The function has moved between releases."""
    if hasattr(getattr(distro, "networking", None), "wait_for_physdevs"):
        distro.networking.settle = lambda **_: None
        wait_for_physdevs = distro.networking.wait_for_physdevs
    else:
        net.util.udevadm_settle = lambda **_: None
        wait_for_physdevs = net.wait_for_physdevs
    # It logs the same words that it raises.
    logging.disable(logging.WARNING)
    try:
        wait_for_physdevs(config)
    except RuntimeError as error:
        sys.exit(str(error))
    logging.disable(logging.NOTSET)


def rename_nics(distro, config):
    """At boot, too, a link that cannot be renamed is only a warning. The method has moved between releases."""
    try:
        owners = (getattr(distro, "networking", None), distro, net)
        owner = next(each for each in owners if hasattr(each, "apply_network_config_names"))
        owner.apply_network_config_names(config)
    except Exception as error:
        print("Failed to rename devices:", error, file=sys.stderr)


def prepare(distro, path):
    """Returns the config, without `network:` around it, once its NICs are found and renamed."""
    data = load(path)
    config = data.get("network", data) if isinstance(data, dict) else data
    if not isinstance(config, dict):
        sys.exit(f"{path}: the network config is not a mapping")
    if path.endswith(".json"):
        config = convert(data)
    net.device_driver = device_driver
    require_nics(distro, config)
    rename_nics(distro, config)
    return config
