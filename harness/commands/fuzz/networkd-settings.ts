/** Lines for networkd's files that need nothing else, as `Section.Key=value`, by what they belong to. */
export const NETWORKD_SETTINGS = {
  link: `Link.ARP=no Link.Multicast=no Link.AllMulticast=yes Link.Group=7 Network.LinkLocalAddressing=no
    Network.LinkLocalAddressing=yes Network.IPv6LinkLocalAddressGenerationMode=none Network.IPForward=yes
    Network.IPv6PrivacyExtensions=yes Network.IPv6HopLimit=32 Network.IPv4ProxyARP=yes
    Network.IPv6ProxyNDPAddress=2001:db8:ab::1 Network.DefaultRouteOnDevice=yes Network.IPv4LLRoute=yes
    Network.IPv4AcceptLocal=yes Network.NTP=192.0.2.123 Network.Domains=~corp.example`,
  address: 'Address.Scope=link Address.AddPrefixRoute=no Address.Broadcast=no Address.ManageTemporaryAddress=yes',
  route: `Route.Protocol=boot Route.IPv6Preference=high Route.QuickAck=yes Route.FastOpenNoCookie=yes
    Route.TTLPropagate=yes`,
  rule: `RoutingPolicyRule.IncomingInterface=lo RoutingPolicyRule.InvertRule=yes RoutingPolicyRule.IPProtocol=tcp
    RoutingPolicyRule.DestinationPort=443 RoutingPolicyRule.User=0 RoutingPolicyRule.SuppressPrefixLength=0`,
  dhcp4: 'DHCPv4.RouteTable=50 DHCPv4.UseGateway=no DHCPv4.RoutesToDNS=yes DHCPv4.RouteMTUBytes=1300',
};
