/** `help()`, which reads the documentation comments of the public surface. */
import { Model } from "../lib/materials/model.ts";
import { suggest } from "../lib/numerics/arguments.ts";
import { InputError, show } from "../lib/numerics/errors.ts";
import { DISPLAY } from "./inline.ts";

const ENTRY_POINT = new URL("../mod.ts", import.meta.url);

/** The documentation of one exported name. */
export interface Topic {
  name: string;
  section: string;
  /** Markdown. */
  text: string;
  parameters: [name: string, meaning: string][];
  example?: string;
  signature?: string;
}

function readTopic(name: string, section: string, source: string): Topic {
  const declared = new RegExp(`^export (?:async )?(function|class|const) ${name}\\b`, "m").exec(source)!;
  const before = source.slice(0, declared.index), start = before.lastIndexOf("/**");
  const comment = before.slice(start + 3, before.indexOf("*/", start)).replace(/^ \* ?/gm, "").replace(
    /\{@linkcode (\w+)\}/g,
    "`$1`",
  );
  const [text, ...tags] = comment.split(/^@/m);
  const parameters = tags.filter((tag) => tag.startsWith("param ")).map((tag): [string, string] => {
    const [, key, meaning] = /^param (\S+) (.*)$/s.exec(tag)!;
    return [key.split(".").at(-1)!, meaning.trim().replaceAll("\n", " ")];
  });
  const signature = declared[1] === "function"
    ? `${name}(${argumentNames(source.slice(declared.index + declared[0].length))})`
    : undefined;
  return {
    name,
    section,
    text: text.trim(),
    parameters,
    signature,
    example: /```ts\n(.*?)```/s.exec(comment)?.[1].trim(),
  };
}

/** The names in the parameter list with which a declaration goes on. */
function argumentNames(declaration: string): string {
  let outermost = "", depth = 0;
  for (const character of declaration.replaceAll("=>", "")) {
    if (")}]>".includes(character) && --depth === 0 && character === ")") break;
    if (depth === 1 && !")}]>".includes(character)) outermost += character;
    if ("({[<".includes(character)) depth++;
  }
  return outermost.split(",").flatMap((parameter) => /\w+/.exec(parameter)?.[0] ?? []).join(", ");
}

/** Every exported value, in the order and under the headings of `mod.ts`. */
export function topics(): Topic[] {
  if (ENTRY_POINT.protocol !== "file:") {
    throw new InputError(
      "help: it reads the sources, which are not on this disk. Use deno doc, or install the npm package.",
    );
  }
  let section = "";
  const lines = Deno.readTextFileSync(ENTRY_POINT).matchAll(/^\/\/ (.*)|^export \{([^}]*)\} from "(.*)"/gm);
  return Array.from(lines).flatMap(([, heading, names, path]) => {
    section = heading ?? section;
    if (heading) return [];
    const source = Deno.readTextFileSync(new URL(path, ENTRY_POINT));
    return names.match(/\w+/g)!.map((name) => readTopic(name, section, source));
  });
}

function overview(): string {
  const sections = Map.groupBy(topics(), ({ section }) => section);
  const summary = ({ name, text }: Topic): string =>
    `- \`${name}\`: ${text.replaceAll("\n", " ").split(/(?<=[^A-Z])[.:] |\.$/)[0]}.`;
  return [
    "# Remanence",
    '`help(name)` shows more. Numbers are in SI units, or strings with a unit such as `"12 Oe"`. ' +
    "In the Remanence kernel `Plot` is Observable Plot and `math` is mathjs.",
    ...Array.from(sections, ([section, members]) => `## ${section}\n\n${members.map(summary).join("\n")}`),
  ].join("\n\n");
}

function page({ name, signature, text, parameters, example }: Topic): string {
  const list = parameters.map(([key, meaning]) => `- \`${key}\`: ${meaning}`).join("\n");
  return [`## ${signature ?? name}`, text, list, example && `\`\`\`ts\n${example}\n\`\`\``].filter(Boolean)
    .join("\n\n");
}

/** Documentation in Markdown, which shows as such in a notebook and as text anywhere else. */
export class Help {
  constructor(readonly markdown: string) {}

  toString(): string {
    return this.markdown;
  }

  [Symbol.for("Deno.customInspect")](): string {
    return this.markdown;
  }

  [DISPLAY](): Record<string, string> {
    return { "text/markdown": this.markdown, "text/plain": this.markdown };
  }
}

/**
 * The documentation of a function, a name or a model, or the list of all that there is.
 *
 * @example
 * ```ts
 * help(jilesAtherton);
 * ```
 */
export function help(subject?: unknown): Help {
  if (subject === undefined) return new Help(overview());
  const name = subject instanceof Model
    ? subject.kind
    : typeof subject === "function"
    ? subject.name
    : subject;
  const plain = (word: unknown): string => String(word).replaceAll("-", "").toLowerCase(), all = topics();
  const topic = all.find((other) =>
    plain(other.name) === plain(typeof name === "object" ? name?.constructor?.name : name)
  );
  if (topic) return new Help(page(topic));
  const known = all.map((other) => other.name);
  throw new InputError(
    `help: there is no page for ${show(subject)}. ${suggest(typeof name === "string" ? name : "", known)}`,
  );
}
