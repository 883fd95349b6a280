import { Buffer } from "node:buffer";
import { printable } from "../numerics/text.ts";
import { fallbackFonts } from "./fonts.ts";

interface Document {
  registerFont(name: string, path: string): void;
  on(event: string, listener: (chunk: Uint8Array) => void): void;
  end(): void;
}

/** One page of the given size in points. It has no date, so the same figure gives the same bytes. */
export async function toPdf(svg: string, width: number, height: number, title: string): Promise<Uint8Array> {
  const [{ default: PdfDocument }, { default: draw }] = await Promise.all([
    import("npm:pdfkit@0.21.0"),
    import("npm:svg-to-pdfkit@0.1.8"),
  ]);
  const [regular, bold] = fallbackFonts(),
    info = { Title: printable(title), Creator: "Remanence", CreationDate: new Date(0) };
  const document: Document = new PdfDocument({ size: [width, height], margin: 0, font: regular, info }),
    chunks: Uint8Array[] = [];
  document.registerFont("regular", regular);
  document.registerFont("bold", bold);
  const { promise, resolve } = Promise.withResolvers();
  document.on("data", (chunk) => chunks.push(chunk));
  document.on("end", resolve);
  // A page cannot move, so an animation keeps the one frame that it shows at rest.
  const still = svg.replace(/<g visibility="hidden">.*?<\/g>/gs, "").replace(
    / width="\d+" height="[\d.]+"/,
    "",
  );
  const fontCallback = (_: string, isBold: boolean): string => isBold ? "bold" : "regular";
  draw(
    document as never,
    still,
    0,
    0,
    { width, height, assumePt: true, fontCallback, warningCallback: () => {} } as never,
  );
  document.end();
  await promise;
  return new Uint8Array(Buffer.concat(chunks));
}
