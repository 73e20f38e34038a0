import { InputError } from "../rule/input_error.ts";
import type { Assets } from "./assets.ts";
import { PNG_ZOOM } from "./figure.ts";

let ready: Promise<Assets> | undefined;

async function start(): Promise<Assets> {
  let assets: Assets;
  try {
    assets = await (await import("./assets.ts")).loadAssets();
  } catch (error) {
    ready = undefined;
    const cause = String(error instanceof Error ? error.message : error).split("\n")[0].replace(/\.$/, "");
    throw new InputError(
      `Can't load the PNG renderer and its font, which are downloaded from npm on first use: ${cause}. ` +
        "An SVG plot needs neither.",
    );
  }
  // The package can be initialized only once, and the calling program may use it too.
  await assets.rasterizer.initWasm(assets.wasm).catch((error) => {
    if (!String(error).includes("Already initialized")) throw error;
  });
  return assets;
}

/**
 * Turns the SVG of a plot into a PNG of 3000 by 1200 pixels. The renderer and its font are loaded on the first call;
 * no system font is used.
 *
 * @example
 * ```ts
 * import { plotToPng } from "../../mod.ts";
 *
 * const png = await plotToPng('<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"/>');
 * console.log(png.length);
 * ```
 */
export async function plotToPng(svg: string): Promise<Uint8Array> {
  const { rasterizer, font } = await (ready ??= start());
  const renderer = new rasterizer.Resvg(svg, {
    fitTo: { mode: "zoom", value: PNG_ZOOM },
    font: { fontBuffers: [font], defaultFontFamily: "DejaVu Sans" },
  });
  try {
    const image = renderer.render();
    const png = image.asPng();
    image.free();
    return png;
  } finally {
    renderer.free();
  }
}
