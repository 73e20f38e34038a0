// The one module that knows where the rasterizer and the font come from. A bundle replaces it with one that imports
// the rasterizer and embeds the two files; `loadAssets` is all that it has to export.

/** The part of @resvg/resvg-wasm that is used. */
export interface Rasterizer {
  initWasm(wasm: Uint8Array): Promise<void>;
  Resvg: new (svg: string, options: object) => {
    render(): { asPng(): Uint8Array; free(): void };
    free(): void;
  };
}

/** What drawing a PNG needs. */
export interface Assets {
  rasterizer: Rasterizer;
  /** The rasterizer's Wasm module. */
  wasm: Uint8Array;
  /** DejaVu Sans, as TrueType. */
  font: Uint8Array;
}

// Deno downloads every package that a literal import() names as soon as a program starts, and these must wait.
export const RASTERIZER_PACKAGE = "npm:@resvg/resvg-wasm@2.6.2";
export const FONT_PACKAGE = "npm:dejavu-fonts-ttf@2.37.3";
export const WASM_FILE: string = `${RASTERIZER_PACKAGE}/index_bg.wasm`;
export const FONT_FILE: string = `${FONT_PACKAGE}/ttf/DejaVuSans.ttf`;

/** Loads the assets from Deno's package cache, which downloads them the first time. */
export async function loadAssets(): Promise<Assets> {
  const rasterizer: Rasterizer = await import(RASTERIZER_PACKAGE);
  // A file of a package resolves only once something of the package has been imported.
  const manifest = `${FONT_PACKAGE}/package.json`;
  await import(manifest, { with: { type: "json" } });
  const [wasm, font] = await Promise.all([WASM_FILE, FONT_FILE].map(readPackaged));
  return { rasterizer, wasm, font };
}

async function readPackaged(specifier: string): Promise<Uint8Array> {
  return new Uint8Array(await (await fetch(import.meta.resolve(specifier))).arrayBuffer());
}
