// The one module that knows where the XML parser comes from. A bundle replaces it with one that imports the package.
import { InputError } from "../rule/input_error.ts";

export type XmlParser = typeof import("npm:@rgrove/parse-xml@5.0.0").parseXml;

// Deno downloads every package that a literal import() names as soon as a program starts, and this one must wait.
export const XML_PACKAGE = "npm:@rgrove/parse-xml@5.0.0";

/** Loads the parser from Deno's package cache, which downloads it the first time. */
export async function loadXmlParser(): Promise<XmlParser> {
  try {
    return (await import(XML_PACKAGE)).parseXml;
  } catch (error) {
    const cause = String(error instanceof Error ? error.message : error).split("\n")[0].replace(/\.$/, "");
    throw new InputError(`Can't load the XML parser, which is downloaded from npm on first use: ${cause}.`);
  }
}
