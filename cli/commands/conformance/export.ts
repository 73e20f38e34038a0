import { EXPORT_INDEX, exportedFiles } from "../../../conformance/export.ts";
import { plural } from "../../../lib/report/words.ts";
import { InputError } from "../../../lib/rule/input_error.ts";
import { parseJson } from "../../../lib/text/json.ts";
import { printable } from "../../../lib/text/printable.ts";
import { attempt } from "../../host/errors.ts";
import { isFolder, readDocument } from "../../host/input.ts";
import { writeOutput } from "../../host/output.ts";
import { folderOf } from "../../host/paths.ts";
import { runtime } from "../../host/runtime.ts";
import { print } from "../../host/terminal.ts";
import type { Selection } from "./select.ts";

export async function exportVectors(folder: string, { vectors, read }: Selection): Promise<void> {
  if (folder === "") throw new InputError("--export needs the name of a folder.");
  if (
    isFolder(folder) && attempt("read", folder, () => runtime.readDir(folder)).length > 0 && !await isExport(folder)
  ) {
    throw new InputError(`${folder} holds other files. Export to a new or empty folder.`);
  }
  const { mkdirSync } = await import("node:fs");
  for await (const [name, content] of exportedFiles(vectors)) {
    const path = `${folder}/${name}`;
    attempt("write", path, () => mkdirSync(folderOf(path), { recursive: true }));
    // Only the file that was read last can have this name, when an export is exported onto itself.
    await writeOutput(path, read.slice(-1), content);
  }
  print(`Wrote ${plural(vectors.length, "vector")} to ${printable(folder)}. ${EXPORT_INDEX.path} lists them.\n`);
}

function isExport(folder: string): Promise<boolean> {
  const isOurs = (text: string): boolean => (parseJson(text) as { name?: unknown } | null)?.name === EXPORT_INDEX.name;
  return readDocument(`${folder}/${EXPORT_INDEX.path}`, isOurs).catch(() => false);
}
