import assert from "node:assert/strict";
import { join } from "node:path";

/** `text` must hold the licence of each thing that is embedded. */
export function assertNotices(text: string): void {
  for (const words of ["ISC License", "Bitstream Vera", "Mozilla Public License Version 2.0"]) {
    assert.ok(text.includes(words), `the notices lack "${words}"`);
  }
}

export async function checkNotices(dist: string): Promise<void> {
  assertNotices(await Deno.readTextFile(join(dist, "THIRD_PARTY_NOTICES.txt")));
}
