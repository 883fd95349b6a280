/** Observable Plot, rendered to SVG text without a browser. Both packages are evaluated at the first figure. */
import defer * as Plot from "npm:@observablehq/plot@0.6.19";
import defer * as linkedom from "npm:linkedom@0.18.15";
import { escapeMarkup } from "../numerics/text.ts";
import { PAPER } from "./theme.ts";

export type { Markish, PlotOptions as ObservableOptions } from "npm:@observablehq/plot@0.6.19";
export { Plot };

interface DomNode {
  nodeType: number;
  localName: string;
  textContent: string;
  childNodes: DomNode[];
  attributes: { name: string; value: string }[];
}

const TEXT_NODE = 3;

/** Well-formed XML, which an HTML serialiser does not promise. Plot's style sheet is left out. */
function serialise(node: DomNode): string {
  if (node.nodeType === TEXT_NODE) return escapeMarkup(node.textContent);
  if (node.localName === "style" || !node.localName) return "";
  const attributes = Array.from(node.attributes, ({ name, value }) => {
    const short = name === "d" || name === "transform" || /^c?[xy][12]?$/.test(name)
      ? value.replace(/(\.\d\d)\d+(?![\de])/g, "$1")
      : value;
    return ` ${name}="${escapeMarkup(short.replaceAll("var(--plot-background)", PAPER))}"`;
  }).join("");
  const content = Array.from(node.childNodes, serialise).join("");
  return `<${node.localName}${attributes}${content ? `>${content}</${node.localName}>` : "/>"}`;
}

/** Where a panel puts a value, in pixels. */
export type Placement = (value: number) => number;

/** The content of a plot's SVG, and its two position scales. */
export function renderPlot(options: Plot.PlotOptions): { markup: string; x: Placement; y: Placement } {
  const { document } = linkedom.parseHTML("<html><body></body></html>") as unknown as { document: never };
  const svg = Plot.plot({ ...options, document });
  const [x, y] = (["x", "y"] as const).map((name) => (value: number): number =>
    svg.scale(name)!.apply(value)
  );
  return { markup: Array.from((svg as unknown as DomNode).childNodes, serialise).join(""), x, y };
}
