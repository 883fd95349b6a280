import { Buffer } from "node:buffer";
import { escapeMarkup } from "../numerics/text.ts";

const STYLE = `
:root { color-scheme: light dark; }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem; }
pre { font-size: 0.85rem; padding: 0.6rem 0.8rem; white-space: pre-wrap; overflow-wrap: anywhere; }
pre.code { background: #8882; border-radius: 4px; }
pre.error { border-left: 4px solid #d55e00; }
.result { overflow-x: auto; }
table { border-collapse: collapse; margin: 1rem 0; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.7rem; border-bottom: 1px solid #8884; }
img { display: block; max-width: 100%; height: auto; margin: 1rem 0; }
`;

/** Nothing on the page may run or reach the network. */
const POLICY = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'";

/** A self-contained page around some HTML. */
export function htmlPage(title: string, body: string, style = ""): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<style>${STYLE}${style}</style>
</head>
<body>
${body}
</body>
</html>
`;
}

/** An SVG as an image, which the page's styles cannot reach. */
export function svgImage(svg: string, description: string): string {
  return `<img alt="${escapeMarkup(description)}" src="data:image/svg+xml;base64,${
    Buffer.from(svg).toString("base64")
  }">`;
}
