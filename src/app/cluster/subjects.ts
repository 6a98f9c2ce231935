import { subjectToken } from "../ports/bus.ts";

/**
 * Subjects name a run of a node, not the node, so that neither its predecessor nor a namesake in
 * another cluster can answer. Null stands for every run.
 */
export function nodeSubject(
  instance: string | null,
  topic: "beat" | "hello" | "command" | "keys" | "feed",
): string {
  return `airledger.nodes.${instance === null ? "*" : subjectToken(instance)}.${topic}`;
}
