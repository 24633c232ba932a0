network:
  version: 2
  wifis:
    wlan0:
      addresses: [192.0.2.10/24]
      access-points: { home: { password: "password123" } }
