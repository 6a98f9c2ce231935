import { Buffer } from "node:buffer";

/** The step and the variables of a script that the controller sent. */
export function taskIn({ params }) {
  const script = Buffer.from(params.script ?? "", "base64").toString();
  return Object.fromEntries(
    [...script.matchAll(/^(?:export )?([A-Z\d_]+)='(.*)'$/gm)].map(([, ...pair]) => pair),
  );
}

export function answerTask(ap, request, result = "", error = 0) {
  ap.answer(request, { error, result }, ap.uuid);
}
