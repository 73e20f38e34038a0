import assert from "node:assert/strict";
import { join } from "node:path";

/** `dist` must hold the licence of each thing that is embedded. */
export async function checkNotices(dist: string): Promise<void> {
  const notices = await Deno.readTextFile(join(dist, "THIRD_PARTY_NOTICES.txt"));
  for (const words of ["ISC License", "Bitstream Vera", "Mozilla Public License Version 2.0"]) {
    assert.ok(notices.includes(words), `the notices lack "${words}"`);
  }
}
