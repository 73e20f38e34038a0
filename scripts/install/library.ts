// What the library must do wherever it is imported.
import assert from "node:assert/strict";
import { join } from "node:path";
import * as source from "../../mod.ts";
import { run, type RunOptions } from "../package/process.ts";
import { VIDEO, XML } from "./samples.ts";

interface Results {
  names: string[];
  reports: source.ValidationReport[];
  frames: number;
  pngDigest: number[];
}

/** Its text is run elsewhere, so it uses nothing but its parameters. */
async function useLibrary(codeclint: typeof source, video: number[], xml: string): Promise<Results> {
  const bytes = Uint8Array.from(video);
  const reports = [];
  for (const input of [bytes, bytes.buffer, new Blob([bytes]), new Blob([bytes]).stream()]) {
    reports.push(await codeclint.validate(input));
  }
  const parts: Uint8Array<ArrayBuffer>[] = [];
  const frames = await codeclint.generateRpus({ xml: new Blob([xml]) }, {
    write: (part) => void parts.push(part.slice()),
  });
  const png = await codeclint.plotToPng(await codeclint.plotDovi(new Blob(parts)));
  const pngDigest = [...new Uint8Array(await crypto.subtle.digest("SHA-256", png.slice()))];
  return { names: Object.keys(codeclint), reports, frames, pngDigest };
}

/** A JavaScript expression that imports `specifier`, uses it, and promises the results as JSON. */
export function libraryUse(specifier: string): string {
  const inputs = `[${VIDEO}], ${JSON.stringify(XML)}`;
  return `import("${specifier}").then((module) => (${useLibrary})(module, ${inputs})).then(JSON.stringify)`;
}

/** The results must be right, and the same as those of the checkout. */
export async function assertLibraryResults(json: string): Promise<void> {
  const results: Results = JSON.parse(json);
  const outcomes = results.reports.map(({ verdict, streams }) => [verdict, streams[0].pictures]);
  assert.deepEqual(outcomes, Array(4).fill(["pass", 24]));
  assert.equal(results.frames, 3);
  assert.deepEqual(results, JSON.parse(JSON.stringify(await useLibrary(source, [...VIDEO], XML))));
}

/** Runs a script that imports `specifier`, with the command `runner`. */
export async function checkLibrary(
  runner: string[],
  specifier: string,
  options: RunOptions & { cwd: string },
): Promise<void> {
  await Deno.writeTextFile(join(options.cwd, "use.mjs"), `console.log(await ${libraryUse(specifier)});`);
  await assertLibraryResults((await run([...runner, "use.mjs"], options)).stdout);
}
