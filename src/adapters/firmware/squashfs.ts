// Reads one small file out of a squashfs 4.0. Any oddity throws.
import { Buffer } from "node:buffer";
import { inflateSync, zstdDecompressSync } from "node:zlib";
import type { ImageFile } from "./image-file.ts";

const SUPERBLOCK_BYTES = 96;
const METADATA_BYTES = 8_192;
const MAX_BLOCK_BYTES = 1024 * 1024;
const MAX_DIRECTORY_BYTES = 256 * 1024;
const MAX_METADATA_BLOCKS = 64;
const FRAGMENTS_PER_BLOCK = 512;
const NO_FRAGMENT = 0xffffffff;
const GZIP = 1;
const XZ = 4;
const ZSTD = 6;
const DIRECTORY = 1;
const FILE = 2;
const LARGE_DIRECTORY = 8;
const LARGE_FILE = 9;

interface Place {
  block: number;
  offset: number;
}

async function unxz(packed: Buffer, limit: number): Promise<Buffer> {
  const { default: xz } = await import("xz-decompress");
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of new xz.XzReadableStream(new Blob([new Uint8Array(packed)]).stream())) {
    if ((bytes += chunk.length) > limit) throw new Error("A block is too large");
    chunks.push(Buffer.from(chunk));
  }
  return Buffer.concat(chunks);
}

export class Squashfs {
  private constructor(
    private readonly file: ImageFile,
    private readonly start: number,
    private readonly superblock: Buffer,
  ) {}

  /** Null unless a superblock starts there. */
  static async at(file: ImageFile, start: number): Promise<Squashfs | null> {
    const superblock = await file.read(start, SUPERBLOCK_BYTES);
    const fits = superblock.length === SUPERBLOCK_BYTES && superblock.readUInt32LE(28) === 4 &&
      superblock.readUInt32LE(12) === 2 ** superblock.readUInt16LE(22);
    return fits ? new Squashfs(file, start, superblock) : null;
  }

  get isCutShort(): boolean {
    return this.start + this.#long(40) > this.file.bytes;
  }

  /** Only a file smaller than a block. */
  async readFile(path: string[]): Promise<Buffer> {
    const root = this.#long(32);
    let inode = await this.#inode({ block: Math.floor(root / 0x10000), offset: root % 0x10000 });
    for (const name of path) inode = await this.#inode(await this.#entry(inode, name));
    const type = inode.readUInt16LE(0);
    if (type !== FILE && type !== LARGE_FILE) throw new Error("It is no plain file");
    const [start, fragment, offset, size, firstBlock] = (
      type === FILE ? [16, 20, 24, 28, 32] : [16, 44, 48, 24, 56]
    ).map((at) => inode.length >= at + 4 ? inode.readUInt32LE(at) : 0) as number[];
    if (fragment === NO_FRAGMENT) return (await this.#data(start!, firstBlock!)).subarray(0, size);
    const index = await this.#read(
      this.#long(80) + 8 * Math.floor(fragment! / FRAGMENTS_PER_BLOCK),
      8,
    );
    const place = { block: index.readUInt32LE(0), offset: 16 * (fragment! % FRAGMENTS_PER_BLOCK) };
    const entry = await this.#metadata(0, place, 16);
    const block = await this.#data(entry.readUInt32LE(0), entry.readUInt32LE(8));
    return block.subarray(offset, offset! + size!);
  }

  #long(at: number): number {
    return Number(this.superblock.readBigUInt64LE(at));
  }

  #read(offset: number, length: number): Promise<Buffer> {
    if (offset > this.file.bytes || length > MAX_BLOCK_BYTES) throw new Error("It is out of range");
    return this.file.read(this.start + offset, length);
  }

  async #unpack(packed: Buffer, maxOutputLength: number): Promise<Buffer> {
    const method = this.superblock.readUInt16LE(20);
    if (method === GZIP) return inflateSync(packed, { maxOutputLength });
    if (method === ZSTD) return zstdDecompressSync(packed, { maxOutputLength });
    if (method === XZ) return await unxz(packed, maxOutputLength);
    throw new Error("Its compression is unknown");
  }

  async #data(offset: number, sizeAndFlag: number): Promise<Buffer> {
    const stored = await this.#read(offset, sizeAndFlag & 0xffffff);
    return sizeAndFlag & 0x1000000 ? stored : this.#unpack(stored, MAX_BLOCK_BYTES);
  }

  /** A record may run on into the following blocks, up to `end`. */
  async #metadata(table: number, place: Place, length: number, end = Infinity): Promise<Buffer> {
    const blocks: Buffer[] = [];
    let at = table + place.block;
    let held = 0;
    while (held < place.offset + length && at < end) {
      if (blocks.length === MAX_METADATA_BLOCKS) throw new Error("A record is too long");
      const header = (await this.#read(at, 2)).readUInt16LE(0);
      const stored = await this.#read(at + 2, header & 0x7fff);
      blocks.push(header & 0x8000 ? stored : await this.#unpack(stored, METADATA_BYTES));
      [at, held] = [at + 2 + stored.length, held + blocks.at(-1)!.length];
    }
    return Buffer.concat(blocks).subarray(place.offset, place.offset + length);
  }

  #inode(place: Place): Promise<Buffer> {
    return this.#metadata(this.#long(64), place, 60, this.#long(72));
  }

  async #entry(inode: Buffer, name: string): Promise<Place> {
    const type = inode.readUInt16LE(0);
    if (type !== DIRECTORY && type !== LARGE_DIRECTORY) throw new Error("It is no directory");
    const [block, size, offset] = type === DIRECTORY
      ? [inode.readUInt32LE(16), inode.readUInt16LE(24), inode.readUInt16LE(26)]
      : [inode.readUInt32LE(24), inode.readUInt32LE(20), inode.readUInt16LE(34)];
    // The size counts three bytes that are not stored.
    const length = Math.min(size - 3, MAX_DIRECTORY_BYTES);
    const listing = await this.#metadata(this.#long(72), { block, offset }, length);
    for (let at = 0; at < listing.length;) {
      const count = listing.readUInt32LE(at) + 1;
      const inodeBlock = listing.readUInt32LE(at + 4);
      at += 12;
      for (let index = 0; index < count; index++) {
        const next = at + 8 + listing.readUInt16LE(at + 6) + 1;
        if (listing.toString("utf8", at + 8, next) === name) {
          return { block: inodeBlock, offset: listing.readUInt16LE(at) };
        }
        at = next;
      }
    }
    throw new Error(`There is no ${name}`);
  }
}
