name: cloud-init finds the NIC of OpenStack's network_data.json by its MAC
render:
  with: cloud-init
  input: |
    {
      "links": [{ "id": "tap0", "type": "phy", "ethernet_mac_address": "02:00:00:00:00:01", "mtu": 1400 }],
      "networks": [
        {
          "id": "network0", "link": "tap0", "type": "ipv4", "ip_address": "192.0.2.10", "netmask": "255.255.255.0",
          "routes": [{ "network": "0.0.0.0", "netmask": "0.0.0.0", "gateway": "192.0.2.1" }]
        }
      ]
    }
expect:
  addresses: [192.0.2.10/24 dev eth0]
  routes: [default via 192.0.2.1 dev eth0]
