import { macOf } from "../domain/shared/serial.ts";
import type { Air, Station } from "./state-report.ts";

const AP_SPACING_M = 15;
const WALKING_SPEED_MPS = 0.7;
/** A client stays with its AP until another is this much stronger. */
const ROAM_MARGIN_DB = 6;
const LONGEST_REST_SECONDS = 4 * 3_600;
/** Of the busiest, by hour of the day. */
const ACTIVITY = [
  .5,
  .4,
  .32,
  .3,
  .3,
  .34,
  .5,
  .78,
  .86,
  .7,
  .56,
  .52,
  .58,
  .55,
  .5,
  .55,
  .66,
  .78,
  .88,
  .96,
  1,
  1,
  .9,
  .7,
];

function activityAt(time: number): number {
  const date = new Date(time);
  const hour = date.getHours();
  const share = date.getMinutes() / 60;
  return ACTIVITY[hour]! * (1 - share) + ACTIVITY[(hour + 1) % 24]! * share;
}

interface Point {
  x: number;
  y: number;
}

interface Walker {
  place: Point;
  goal: Point;
  restSeconds: number;
  accessPoint: number;
  station: Station;
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

function signal(a: Point, b: Point): number {
  return Math.round(-38 - 30 * Math.log10(Math.max(1, distance(a, b))));
}

/** Clients who walk about a square grid of APs and roam between them. */
export class Crowd {
  readonly #accessPoints: Point[];
  readonly #walkers: Walker[];
  readonly #side: number;
  #busySeconds: number[] = [];
  #activity = 1;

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
      return { place, goal: this.#somewhere(), restSeconds: 0, accessPoint, station };
    });
  }

  stationsOf(accessPoint: number): Station[] {
    return this.#walkers.filter((walker) =>
      walker.accessPoint === accessPoint && this.#isIn(walker)
    )
      .map(({ station }) => ({ ...station }));
  }

  around(accessPoint: number): { stations: Station[]; air: Air } {
    const air = {
      busySeconds: this.#busySeconds[accessPoint] ?? 0,
      noise: -97 + accessPoint * 5 % 7,
    };
    return { stations: this.stationsOf(accessPoint), air };
  }

  /** As when the APs boot. */
  restartAirtime(): void {
    this.#busySeconds = [];
  }

  /** With `now`, their number and their traffic follow the time of day. */
  advance(seconds: number, now?: number): void {
    const activity = this.#activity = now === undefined ? 1 : activityAt(now);
    this.#busySeconds = this.#accessPoints.map((_, index) => {
      const load = 0.08 + this.stationsOf(index).length * activity * (0.04 + 0.03 * this.random());
      return (this.#busySeconds[index] ?? 0) + seconds * Math.min(0.8, load);
    });
    for (const walker of this.#walkers) {
      const { place, goal, station } = walker;
      const walks = (walker.restSeconds -= seconds) < 0;
      const share = walks ? Math.min(1, WALKING_SPEED_MPS * seconds / distance(place, goal)) : 0;
      place.x += (goal.x - place.x) * share;
      place.y += (goal.y - place.y) * share;
      if (share === 1) {
        walker.goal = this.#somewhere();
        walker.restSeconds = this.random() ** 2 * LONGEST_REST_SECONDS;
      }

      station.rssi = signal(place, this.#accessPoints[walker.accessPoint]!) -
        Math.round(3 * this.random());
      station.connectedSeconds += seconds;
      station.bytesToClient += Math.round(this.random() * 400_000 * activity * seconds);
      station.bytesFromClient += Math.round(this.random() * 40_000 * seconds);

      const nearest = this.#nearest(place);
      if (
        signal(place, this.#accessPoints[nearest]!) < station.rssi + ROAM_MARGIN_DB &&
        this.#isIn(walker)
      ) continue;
      walker.accessPoint = nearest;
      walker.station = this.#associate(station.number, place, nearest);
    }
  }

  #isIn({ station }: Walker): boolean {
    return station.number <= this.#activity * this.#walkers.length;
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
