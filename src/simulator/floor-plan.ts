// A drawing of a floor with a room for each AP of a `Crowd`.
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";

export const ROOM = { width: 280, height: 150 };
const WALL = 3;
const CORRIDOR = 34;
const DOOR = 36;

function word(value: number): Buffer {
  return Buffer.from(value.toString(16).padStart(8, "0"), "hex");
}

function chunk(type: string, content: Uint8Array): Buffer[] {
  const named = Buffer.concat([Buffer.from(type), content]);
  return [word(content.length), named, word(crc32(named))];
}

/** A byte for each pixel. */
export function greyPng(rows: Uint8Array[]): Buffer {
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    ...chunk(
      "IHDR",
      Buffer.concat([word(rows[0]!.length), word(rows.length), Buffer.of(8, 0, 0, 0, 0)]),
    ),
    ...chunk("IDAT", deflateSync(Buffer.concat(rows.flatMap((row) => [Buffer.of(0), row])))),
    ...chunk("IEND", Buffer.of()),
  ]);
}

/** Takes a place within one room and the corridor below it. */
function shade(x: number, y: number): number {
  const front = ROOM.height - CORRIDOR;
  if (y >= front + WALL) return 238;
  if (y >= front) return x > 90 && x < 90 + DOOR ? 255 : 90;
  if (x < WALL || y < WALL) return 90;
  const bathroom = (x === 72 && y >= 52) || (y === 52 && x < 72);
  const bed = x > 196 && x < 262 && y > 16 && y < 66;
  return bathroom ? 130 : bed ? 226 : 255;
}

export function floorPlanImage(columns: number, rows: number): Buffer {
  const width = columns * ROOM.width + WALL;
  const height = rows * ROOM.height + WALL;
  return greyPng(
    Array.from(
      { length: height },
      (_, y) =>
        Uint8Array.from(
          { length: width },
          (_, x) =>
            x < WALL || x >= width - WALL || y >= height - WALL
              ? 90
              : shade(x % ROOM.width, y % ROOM.height),
        ),
    ),
  );
}
