import { macOf } from "../domain/serial.ts";
import type { Station } from "./state-report.ts";

const AP_SPACING_M = 15;
const WALKING_SPEED_MPS = 0.7;
/** A client stays with its AP until another is this much stronger. */
const ROAM_MARGIN_DB = 6;

interface Point {
  x: number;
  y: number;
}

interface Walker {
  place: Point;
  goal: Point;
  accessPoint: number;
  station: Station;
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

function signal(a: Point, b: Point): number {
  return Math.round(-35 - 30 * Math.log10(Math.max(1, distance(a, b))));
}

/** Clients who walk about a square grid of APs and roam between them. */
export class Crowd {
  readonly #accessPoints: Point[];
  readonly #walkers: Walker[];
  readonly #side: number;

  constructor(accessPoints: number, clients: number, private readonly random: () => number) {
    const columns = Math.ceil(Math.sqrt(accessPoints));
    this.#side = columns * AP_SPACING_M;
    this.#accessPoints = Array.from({ length: accessPoints }, (_, index) => ({
      x: (index % columns + 0.5) * AP_SPACING_M,
      y: (Math.floor(index / columns) + 0.5) * AP_SPACING_M,
    }));
    this.#walkers = Array.from({ length: clients }, (_, index) => {
      const place = this.#somewhere();
      const accessPoint = this.#nearest(place);
      const station = this.#associate(index + 1, place, accessPoint);
      return { place, goal: this.#somewhere(), accessPoint, station };
    });
  }

  stationsOf(accessPoint: number): Station[] {
    return this.#walkers.filter((walker) => walker.accessPoint === accessPoint)
      .map(({ station }) => ({ ...station }));
  }

  advance(seconds: number): void {
    for (const walker of this.#walkers) {
      const { place, goal, station } = walker;
      const share = Math.min(1, WALKING_SPEED_MPS * seconds / distance(place, goal));
      place.x += (goal.x - place.x) * share;
      place.y += (goal.y - place.y) * share;
      if (share === 1) walker.goal = this.#somewhere();

      station.rssi = signal(place, this.#accessPoints[walker.accessPoint]!);
      station.connectedSeconds += seconds;
      station.bytesToClient += Math.round(this.random() * 400_000 * seconds);
      station.bytesFromClient += Math.round(this.random() * 40_000 * seconds);

      const nearest = this.#nearest(place);
      if (signal(place, this.#accessPoints[nearest]!) < station.rssi + ROAM_MARGIN_DB) continue;
      walker.accessPoint = nearest;
      walker.station = this.#associate(station.number, place, nearest);
    }
  }

  #associate(number: number, place: Point, accessPoint: number): Station {
    return {
      number,
      mac: macOf(`06c1${number.toString(16).padStart(8, "0")}`),
      rssi: signal(place, this.#accessPoints[accessPoint]!),
      connectedSeconds: 0,
      bytesToClient: 0,
      bytesFromClient: 0,
    };
  }

  #somewhere(): Point {
    return { x: this.random() * this.#side, y: this.random() * this.#side };
  }

  #nearest(place: Point): number {
    const distances = this.#accessPoints.map((accessPoint) => distance(place, accessPoint));
    return distances.indexOf(Math.min(...distances));
  }
}
