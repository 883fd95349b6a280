import { BlockFinder } from "./block_finder.ts";
import type { Block } from "./blocks.ts";
import { detectDialect } from "./dialect.ts";
import type { Source } from "./options.ts";
import type { Text } from "./text.ts";

/** A quoted cell may run over this many lines. Beyond that its quote was a stray one. */
const LONGEST_QUOTE = 8;

/** The tables in a text file, and a few words on its form. */
export function readDelimited(text: Text, source: Source): { blocks: Block[]; format: string } {
  const dialect = detectDialect(text.sample(), source),
    finder = new BlockFinder(dialect.decimal, source.place);
  const quoted: [line: string, number: number][] = [];
  const dropStrayQuote = (): void => {
    const [[line, number], ...rest] = quoted.splice(0);
    finder.add(dialect.split(line.replaceAll('"', ""))!, line, number);
    for (const entry of rest) add(...entry);
  };
  const add = (line: string, number: number): void => {
    const whole = quoted.length > 0 ? [...quoted.map(([part]) => part), line].join(" ") : line;
    const cells = dialect.split(whole);
    if (cells) finder.add(cells, whole, quoted.splice(0)[0]?.[1] ?? number);
    else if (quoted.push([line, number]) > LONGEST_QUOTE) dropStrayQuote();
  };
  text.forEachLine(add);
  while (quoted.length > 0) dropStrayQuote();
  return { blocks: finder.finish(), format: `${text.encoding} text, ${dialect.description}` };
}
