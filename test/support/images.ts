// Firmware images: a real squashfs in a tar, under a trailer as fwtool writes it.
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { scratch } from "./harness.ts";
import { ADMIN_TOKEN } from "./operator.ts";
import { output } from "./processes.ts";
import { releaseLine } from "./stand-in-ap/root.ts";

export function withBlock(image, type, content) {
  const before = Buffer.concat([image, content]);
  const trailer = Buffer.alloc(16);
  trailer.write("FWx0");
  trailer.writeUInt32BE(~crc32(before) >>> 0, 4);
  trailer[8] = type;
  trailer.writeUInt32BE(content.length + 16, 12);
  return Buffer.concat([before, trailer]);
}

export function withMetadata(image, metadata = { supported_devices: ["cig,wf196"] }) {
  return withBlock(
    image,
    1,
    Buffer.concat([Buffer.alloc(8), Buffer.from(JSON.stringify(metadata))]),
  );
}

/** With no trailer. `files` adds so many small ones to /etc; `flags` go to mksquashfs. */
export async function sysupgradeTar(
  version,
  { flags = ["-comp", "xz"], files = 3, kernelBytes = 1000 } = {},
) {
  using folder = scratch();
  for (const name of ["rootfs/etc", "sysupgrade"]) {
    mkdirSync(folder.file(name), { recursive: true });
  }
  writeFileSync(
    folder.file("rootfs/etc/openwrt_release"),
    `DISTRIB_ID='OpenWrt'\n${releaseLine(version)}\n`,
  );
  for (let index = 0; index < files; index++) {
    writeFileSync(folder.file(`rootfs/etc/file-number-${index}`), randomBytes(200));
  }
  // The stand-in AP reads its next release from here.
  const kernel = Buffer.concat([
    randomBytes(kernelBytes),
    Buffer.from(`\n${releaseLine(version)}\n`),
  ]);
  writeFileSync(folder.file("sysupgrade/kernel"), kernel);
  const cwd = folder.path;
  await output(["mksquashfs", "rootfs", "sysupgrade/root", "-quiet", "-no-progress", ...flags], {
    cwd,
  });
  await output(["tar", "cf", "image.tar", "sysupgrade/kernel", "sysupgrade/root"], { cwd });
  return readFileSync(folder.file("image.tar"));
}

export async function upload(site, content, name = "image.tar", fields = {}, token = ADMIN_TOKEN) {
  const body = new FormData();
  body.set("file", new Blob([content]), name);
  for (const [field, value] of Object.entries(fields)) body.set(field, value);
  const headers = { Authorization: `Bearer ${token}` };
  const response = await fetch(`${site.url}/api/v1/firmware`, { method: "POST", body, headers });
  return { status: response.status, json: await response.json() };
}

/** Uploads an image of this version, and gives its record and bytes. */
export async function addImage(site, version, { board = "cig,wf196", ...options } = {}) {
  const content = withMetadata(await sysupgradeTar(version, options), {
    supported_devices: [board],
  });
  return { ...(await upload(site, content)).json, content };
}
