import assert from "node:assert/strict";
import { toSource } from "../../media/source.ts";
import { XmlPieces } from "./xml_pieces.ts";

Deno.test("shots inside shots don't multiply the text that is kept", async () => {
  const pieces = new XmlPieces(["Shot", "Frame"]);
  await pieces.read(toSource(new Blob([`<a>${"<Shot>".repeat(50)}\n${"</Shot>".repeat(50)}</a>`])));
  assert.equal(pieces.lines.length, 3);
});
