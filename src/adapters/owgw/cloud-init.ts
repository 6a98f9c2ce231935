import { stringify } from "yaml";
import type { Machine } from "../../app/gateways/machine.ts";

const CERTIFICATES = "/etc/openwifi/certs";

/** cloud-init reads YAML 1.1, in which a bare `no` or `12:30` is not text. */
function yaml(value: unknown): string {
  return stringify(value, { version: "1.1", lineWidth: 0, aliasDuplicateObjects: false });
}

/** The address is in user-data, through netplan, so that one file is all that a hypervisor needs. */
export function cloudInitFile(machine: Machine): string {
  const { hostname, address, router, nameservers = [router], identity, issuer, trusted } = machine;
  const file = (path: string, content: string, permissions = "0644") => ({
    path,
    permissions,
    content: content.trimEnd() + "\n",
  });
  const uplink = {
    match: { name: "e*" },
    dhcp4: false,
    addresses: [address],
    routes: [{ to: "0.0.0.0/0", via: router }],
    nameservers: { addresses: nameservers },
  };
  const network = { version: 2, ethernets: { uplink } };
  // Named as in TIP's deployment.
  const certificates = ["websocket", "restapi"].flatMap((service) => [
    file(`${CERTIFICATES}/${service}-cert.pem`, identity.certificate),
    file(`${CERTIFICATES}/${service}-key.pem`, identity.privateKey, "0600"),
  ]);
  return "#cloud-config\n" + yaml({
    hostname: hostname.split(".")[0],
    fqdn: hostname,
    manage_etc_hosts: true,
    ssh_pwauth: false,
    users: [{
      name: machine.sshUser,
      shell: "/bin/bash",
      sudo: "ALL=(ALL) NOPASSWD:ALL",
      lock_passwd: true,
      ssh_authorized_keys: [machine.sshKey],
    }],
    write_files: [
      file("/etc/netplan/60-gateway.yaml", yaml({ network }), "0600"),
      file("/etc/cloud/cloud.cfg.d/60-gateway.cfg", yaml({ network: { config: "disabled" } })),
      ...certificates,
      file(`${CERTIFICATES}/issuer.pem`, issuer),
      ...["root", "clientcas", "restapi-ca"]
        .map((name) => file(`${CERTIFICATES}/${name}.pem`, trusted)),
    ],
    runcmd: [["rm", "-f", "/etc/netplan/50-cloud-init.yaml"], ["netplan", "apply"]],
  });
}
