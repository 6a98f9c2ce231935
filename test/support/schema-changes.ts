const typesOf = (schema) => [schema.type ?? []].flat();
const choicesOf = (schema) => schema.anyOf ?? schema.oneOf ?? [schema];
const valuesOf = (schema) => schema.enum ?? ("const" in schema ? [schema.const] : null);

function plainBreaks(was, is, path, upcast) {
  const widened = typesOf(was).length > 0 &&
    (typesOf(is).length === 0 || typesOf(is).some((type) => !typesOf(was).includes(type)));
  if (widened || typesOf(was).some((type) => !typesOf(is).includes(type))) {
    return [`${path} has another type`];
  }
  const breaks = was.format === is.format ? [] : [`${path} has another format`];
  if (valuesOf(is) && !valuesOf(was)?.every((value) => valuesOf(is).includes(value))) {
    breaks.push(`${path} has lost a value`);
  }
  const [needed, needs] = [was.required ?? [], is.required ?? []];
  for (const [name, member] of Object.entries(was.properties ?? {})) {
    const now = is.properties?.[name];
    if (!now) breaks.push(`${path}.${name} is gone`);
    else if (needed.includes(name) && !needs.includes(name)) {
      breaks.push(`${path}.${name} may be absent`);
    } else breaks.push(...breaksBetween(member, now, `${path}.${name}`, upcast));
  }
  for (const name of upcast ? [] : needs.filter((name) => !needed.includes(name))) {
    breaks.push(`${path}.${name} is not in stored events; add an upcaster`);
  }
  for (const part of ["items", "additionalProperties"]) {
    if (typeof was[part] !== "object") continue;
    breaks.push(...breaksBetween(was[part], is[part] ?? {}, `${path}[]`, upcast));
  }
  return breaks;
}

/** What would break a consumer of the old schema, or, unless `upcast`, an event stored under it. */
export function breaksBetween(was, is, path, upcast = false) {
  const [old, now] = [choicesOf(was), choicesOf(is)];
  const found = old.flatMap((choice) =>
    now.map((other) => plainBreaks(choice, other, path, upcast))
      .sort((a, b) =>
        a.length - b.length || a.join().includes("another type") - b.join().includes("another type")
      )[0]
  );
  const kinds = (choices) => new Set(choices.flatMap(typesOf));
  const isWider = kinds(old).size > 0 && kinds(now).difference(kinds(old)).size > 0;
  return found.length === 0 && isWider ? [`${path} has another type`] : found;
}
