import { XML_PACKAGE } from "../../lib/text/xml_parser.ts";
import { FONT_PACKAGE, RASTERIZER_PACKAGE } from "../../lib/plot/assets.ts";

// The rasterizer's package names its licence, but doesn't hold the text.
const MPL = "npm:spdx-license-list@6.12.0/licenses/MPL-2.0.json";

/** The licences of everything that a bundle embeds. */
export async function thirdPartyNotices(): Promise<string> {
  const parts = [
    [XML_PACKAGE, "Reads Dolby Vision XML.", await licenceOf(XML_PACKAGE)],
    [FONT_PACKAGE, "DejaVu Sans, the font of PNG plots.", await licenceOf(FONT_PACKAGE)],
    [
      RASTERIZER_PACKAGE,
      "Draws PNG plots, and is embedded unchanged. Its source, which names the Rust crates that its Wasm module is\n" +
      "built from, is at https://github.com/yisibl/resvg-js.",
      (await importJson(MPL)).licenseText,
    ],
  ];
  const sections = parts.map(([name, use, licence]) =>
    `${"=".repeat(80)}\n${name.slice("npm:".length)}\n${use}\n\n${licence.trim()}\n`
  );
  return ["codeclint is under the MIT licence. Its bundle and its binary also hold the following.\n", ...sections]
    .join("\n");
}

async function importJson(specifier: string): Promise<Record<string, string>> {
  return (await import(specifier, { with: { type: "json" } })).default;
}

async function licenceOf(name: string): Promise<string> {
  const manifest = `${name}/package.json`;
  await importJson(manifest);
  return await Deno.readTextFile(new URL("LICENSE", import.meta.resolve(manifest)));
}

/** codeclint's licence and the notices, for the end of a script that is passed on alone. */
export async function licenceComment(): Promise<string> {
  const licences = `${await Deno.readTextFile("LICENSE")}\n${await thirdPartyNotices()}`;
  return `\n/*!\n${licences.replaceAll("*/", "* /")}*/\n`;
}
