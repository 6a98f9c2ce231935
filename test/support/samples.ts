import { readReport } from "../../src/domain/kpis/report.ts";
import { nextSample } from "../../src/domain/kpis/sample.ts";
import { clientKpis, radioKpis } from "../../src/projections/kpis/views.ts";
import { assert } from "./harness.ts";

export const START = Date.parse("2026-03-02T00:00:00Z");

/** Gives the sample of each state, from pairs of the second at which it arrived and the state. */
export function samplesOf(reports, { board = null, ...context } = {}) {
  let sample = null;
  return reports.map(([second, state]) =>
    sample = nextSample(sample, readReport(state, board), {
      time: START + second * 1000,
      zoneId: null,
      wlanIdOf: () => null,
      ...context,
    })
  );
}

/** What the API would show after the last of these reports: radios by name, and clients by MAC. */
export function shownAfter(...reports) {
  const sample = samplesOf(reports).at(-1);
  const clients = sample.clients.map((client) => clientKpis("ap", sample, client));
  return {
    ...Object.fromEntries(sample.radios.map((radio) => [radio.radio, radioKpis(sample, radio)])),
    ...Object.fromEntries(clients.map((client) => [client.mac, client])),
    clients,
  };
}

/** Checks the fields that `expected` names. Numbers may differ by `tolerance`. */
export function assertHas(actual, expected, tolerance = 0, path = "") {
  if (typeof expected === "number" && typeof actual === "number") {
    return assert.ok(
      Math.abs(actual - expected) <= tolerance,
      `${path}: ${actual}, not ${expected}`,
    );
  }
  if (expected instanceof RegExp) return assert.match(actual, expected, `${path}: ${actual}`);
  if (typeof expected !== "object" || expected === null) {
    return assert.equal(actual, expected, `${path}: ${JSON.stringify(actual)}, not ${expected}`);
  }
  assert.ok(actual, `${path} is ${actual}`);
  if (Array.isArray(expected)) {
    assert.equal(actual.length, expected.length, `${path}: ${JSON.stringify(actual)}`);
  }
  for (const name in expected) {
    assertHas(actual[name], expected[name], tolerance, `${path}.${name}`);
  }
}
