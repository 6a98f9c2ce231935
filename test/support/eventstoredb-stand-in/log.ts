const DOT_NET_TICKS_PER_MS = 10_000n;

/** The stand-in's events, in memory, under EventStoreDB's rules for appending and expiry. */
export class StandInLog {
  all = [];
  /** Ids by which a repeat at "any" is known. The real server loses these when it restarts. */
  recentIds = new Set();
  watchers = new Set();
  #streams = new Map();

  constructor(now) {
    this.now = now;
  }

  stream(name) {
    return this.#streams.get(name) ?? [];
  }

  unexpired(name) {
    const metadata = this.stream(`$$${name}`).at(-1);
    const { $maxAge = Infinity, $tb = 0 } = metadata
      ? JSON.parse(new TextDecoder().decode(metadata.data))
      : {};
    return this.stream(name).slice($tb).filter(({ time }) => time > this.now() - $maxAge * 1000);
  }

  /** `expected` is a revision, -1 for no stream, or null for any. Gives the last event, or null. */
  append(name, proposed, expected) {
    const stream = this.stream(name);
    const first = expected === null
      ? stream.findIndex(({ id }) => id === proposed[0].id && this.recentIds.has(id))
      : expected + 1;
    if (proposed.every(({ id }, index) => first >= 0 && stream[first + index]?.id === id)) {
      return stream[first + proposed.length - 1];
    }
    if (expected === null ? first >= 0 : first !== stream.length) return null;

    this.#streams.set(name, stream);
    for (const event of proposed) {
      const time = this.now();
      // Positions are byte offsets: ordered, but not consecutive.
      const position = (this.all.at(-1)?.position ?? 0) + 100 + event.data.length;
      const created = String(BigInt(time) * DOT_NET_TICKS_PER_MS);
      const stored = { ...event, stream: name, revision: stream.length, position, time, created };
      stream.push(stored);
      this.all.push(stored);
      this.recentIds.add(event.id);
    }
    for (const watcher of this.watchers) watcher();
    return stream.at(-1);
  }
}
