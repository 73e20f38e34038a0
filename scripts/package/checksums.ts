import { createHash } from "node:crypto";
import { basename, join } from "node:path";
import { filesUnder } from "../generated_files.ts";

const NAME = "SHA256SUMS";

/** Lists the checksum of every file of `folder`, as `sha256sum --check` reads them. */
export async function writeChecksums(folder: string): Promise<void> {
  const lines = filesUnder(folder).filter((path) => basename(path) !== NAME).map((path) =>
    `${createHash("sha256").update(Deno.readFileSync(path)).digest("hex")}  ${path.slice(folder.length + 1)}\n`
  );
  await Deno.writeTextFile(join(folder, NAME), lines.join(""));
  console.log(`Wrote ${folder}/${NAME}.`);
}
