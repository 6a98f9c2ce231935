# A small hotel. Try it with:
#
#   export GUEST_PSK=guest-passphrase TILLS_PSK=tills-passphrase DOORS_PSK=doors-passphrase
#   export RADIUS_SECRET=radius-secret
#   airledger apply examples/site.yaml --dry-run
version: 1

settings:
  defaultRadioStatus: { 2G: auto, 5G: auto, 6G: auto }

zones:
  - name: Bergen
    country: NO
    environment: indoor
    greMtu: 1500
    channelWidth: { 5G: 40, 6G: 80 }
    txPower: { 2G: 14 }
    ntpServers: [ntp.example.com]
    scanIntervalMinutes: 360
    clientExperiencePings: true
    underlayPings: true
    pingTargets: [example.com, 198.51.100.53]

profiles:
  - name: Guest rooms
    zone: Bergen
    default: true
    leds: off
    txPower: { 2G: 8, 5G: 14 }
  - name: Public areas
    zone: Bergen

wlans:
  - ssid: Fjord Guests
    encryption: wpa2-wpa3
    psk: !env GUEST_PSK
    bands: [2G, 5G, 6G]
    vlan: 100
    greGateway: 192.0.2.1
    clientIsolation: true
    rateLimit: { downloadMbps: 100, uploadMbps: 20 }
    profiles: [Guest rooms, Public areas]
  - ssid: Fjord Staff
    encryption: wpa3-enterprise
    bands: [5G, 6G]
    vlan: 20
    fastRoaming: true
    radius:
      authentication:
        host: 192.0.2.20
        secret: !env RADIUS_SECRET
      accounting:
        host: 192.0.2.20
        secret: !env RADIUS_SECRET
    profiles: [Guest rooms, Public areas]
  - ssid: Fjord Devices
    encryption: wpa2
    psk: !env TILLS_PSK
    bands: [2G]
    vlan: 30
    hidden: true
    psks:
      - name: Door locks
        psk: !env DOORS_PSK
        vlan: 31
    profiles: [Guest rooms, Public areas]

rooms: [101, 102, Lobby]

roomAccounts:
  - { name: Guest in 101, rooms: [101], vlan: 1101, gre: true }
  - { name: House, rooms: [Lobby], vlan: 1000, gre: true }

accessPoints:
  - { mac: "90:3c:b3:bb:00:01", name: Room 101, room: 101, approved: true }
  - { mac: "90:3c:b3:bb:00:02", name: Room 102, room: 102, approved: true }
  - mac: 90:3c:b3:bb:00:03
    name: Lobby
    location: Above the reception desk
    profile: Public areas
    room: Lobby
    approved: true
    radios:
      2G: { enabled: false }
      5G: { channel: 36, width: 80 }
