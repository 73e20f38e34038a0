import { dirname, join } from "node:path";
import { withTempDir } from "../run_cli.ts";
import { run, TSC } from "./process.ts";

const RELATIVE_IMPORT = /^((?:import|export) .*from "|.*\bimport\(")(\.[^"]*)\.ts"/gm;

/** Writes mod.d.ts to `folder`, with the declarations that it reaches and no others. */
export async function writeDeclarations(folder: string): Promise<void> {
  await withTempDir(async (all) => {
    // Checking is the job of `deno task check`; tsc knows neither `npm:` nor Deno's globals.
    await run([
      ...[...TSC, "--ignoreConfig", "--noCheck", "--declaration", "--emitDeclarationOnly", "--strict"],
      ...["--allowImportingTsExtensions", "--module", "nodenext", "--target", "es2023", "--outDir", all, "mod.ts"],
    ]);
    const reached = new Set(["mod.d.ts"]);
    for (const path of reached) {
      const text = (await Deno.readTextFile(join(all, path))).replace(RELATIVE_IMPORT, (_, before, module) => {
        reached.add(join(dirname(path), `${module}.d.ts`));
        return `${before}${module}.js"`;
      });
      await Deno.mkdir(dirname(join(folder, path)), { recursive: true });
      await Deno.writeTextFile(
        join(folder, path),
        text.replace(/(?<=^ \* import .* from )".*\/mod\.ts"/gm, '"codeclint"'),
      );
    }
  });
}
