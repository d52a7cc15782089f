// deno-lint-ignore-file no-import-prefix no-explicit-any
import { FONT_FAMILY, loadFont } from "./font.ts";

/** SVGs of `width` by `height` pixels as the pages of a vector PDF, with the packaged font embedded. */
export async function svgToPdf(
  pages: string | readonly string[],
  width: number,
  height: number,
): Promise<Uint8Array> {
  const Document: any = (await import("npm:pdfkit@0.21.0")).default;
  const draw: any = (await import("npm:svg-to-pdfkit@0.1.8")).default;
  // A pixel is 1/96 inch and a point 1/72.
  const size = [width * 0.75, height * 0.75];
  const document = new Document({ size, margin: 0, font: null, info: { Creator: "astropipe" } });
  document.registerFont(FONT_FAMILY, await loadFont());
  const options = {
    width: size[0],
    height: size[1],
    fontCallback: () => FONT_FAMILY,
    warningCallback(message: string): never {
      throw new Error(message);
    },
  };
  for (const [k, svg] of [pages].flat().entries()) {
    if (k > 0) document.addPage();
    draw(document, svg, 0, 0, options);
  }
  document.end();
  return await new Blob(await Array.fromAsync<BlobPart>(document)).bytes();
}
