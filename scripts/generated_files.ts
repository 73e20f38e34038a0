import { dirname } from "node:path";

/** Every file below `folder`, sorted, as paths with forward slashes. */
export function filesUnder(folder: string): string[] {
  return [...Deno.readDirSync(folder)]
    .flatMap((entry) => entry.isDirectory ? filesUnder(`${folder}/${entry.name}`) : [`${folder}/${entry.name}`])
    .sort();
}

/** Writes generated files. With `--check` it writes nothing, and exits 1 if a file differs. */
export function syncGeneratedFiles(files: Map<string, string>, command: string): void {
  const stale = [...files].filter(([path, text]) => currentText(path) !== text);
  for (const [path, text] of stale) {
    if (Deno.args.includes("--check")) console.error(`${path} is out of date; run \`${command}\`.`);
    else {
      Deno.mkdirSync(dirname(path), { recursive: true });
      Deno.writeTextFileSync(path, text);
    }
  }
  if (stale.length > 0 && Deno.args.includes("--check")) Deno.exit(1);
}

function currentText(path: string): string | undefined {
  try {
    return Deno.readTextFileSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  }
}
