/** The simulator has no shell. It reads what a script would do from the variables that head it. */
export function variableIn(script: string, name: string): string | undefined {
  const assignment = new RegExp(String.raw`^(?:export )?${name}='([^']*(?:'\\''[^']*)*)'$`, "m");
  return assignment.exec(script)?.[1]?.replaceAll(`'\\''`, "'");
}
