import { visit } from "yaml";
import { ENV_TAG, YamlFile } from "../adapters/files/yaml-document.ts";

/** Swaps each `!env NAME` for that variable's value, in quotes and on the same line. */
export function withVariables(text: string, variables: Record<string, string | undefined>): string {
  const file: YamlFile = new YamlFile(text);
  let result = "";
  let copied = 0;
  visit(file.document, {
    Scalar(_, { tag, source: name = "", range }) {
      if (tag !== ENV_TAG) return;
      const [start, end] = range!;
      const value = variables[name];
      if (!/^\w+$/.test(name)) file.refuse(start, `${ENV_TAG} takes the name of a variable`);
      if (!value) file.refuse(start, `The variable ${name} is not set`);
      const tagAt = text.lastIndexOf(ENV_TAG, start);
      result += text.slice(copied, tagAt) + text.slice(tagAt + ENV_TAG.length, start);
      result += JSON.stringify(value);
      copied = end;
    },
  });
  return result + text.slice(copied);
}
