// Finds the official suites in a folder. Nothing is downloaded.
import { toSource } from "../../lib/media/source.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { detectEncoding, readText } from "../../lib/text/decode.ts";
import { parseJson } from "../../lib/text/json.ts";
import type { VectorFiles } from "../load.ts";
import { bareStreams } from "./bare.ts";
import { flusterStreams, indexFiles } from "./fluster.ts";
import { type Hash, isMd5File, parseMd5File } from "./md5_files.ts";
import { baseName, folderName, type OfficialStream } from "./stream.ts";

export { type LeftOut, type OfficialStream, openStream } from "./stream.ts";

/** The streams that Fluster's suites among `suites` name, wherever they are in `streams`. */
export async function findFlusterStreams(
  suites: VectorFiles,
  streams: () => Promise<string[]>,
): Promise<OfficialStream[]> {
  const found = new Map<string, OfficialStream>();
  let index;
  for (const path of (await suites.list()).filter((path) => /\.json$/i.test(path)).sort()) {
    // `loadVectors` tells of broken JSON, unless it is the input of a vector.
    const content = await readText(toSource(await suites.read(path))).catch(() => "");
    if (!content.includes('"test_vectors"')) continue;
    try {
      for (const stream of flusterStreams(parseJson(content), index ??= indexFiles(await streams()))) {
        if (found.has(stream.id)) throw new InputError(`Two vectors have the id "${stream.id}".`);
        found.set(stream.id, stream);
      }
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
    }
  }
  return [...found.values()];
}

/** The streams of a folder that stand beside MD5 files, without those that `listed` has. */
export async function findBareStreams(
  files: VectorFiles,
  listed: readonly OfficialStream[],
): Promise<OfficialStream[]> {
  const paths = await files.list();
  const md5Files = new Map<string, Hash[]>();
  for (const path of paths.filter(isMd5File)) md5Files.set(path, parseMd5File(path, md5Text(await files.read(path))));
  const taken = new Set(listed.map(({ path }) => path));
  const lacking = new Set(listed.filter(({ missing }) => missing).map(({ id }) => baseName(id)));
  return bareStreams(paths, md5Files).filter(({ path, missing }) =>
    missing ? !lacking.has(baseName(folderName(path))) : !taken.has(path)
  );
}

/** The comments may be in any code page, and PowerShell writes UTF-16. */
function md5Text(bytes: Uint8Array): string {
  return new TextDecoder(detectEncoding(bytes).replace("utf-32", "utf-8")).decode(bytes);
}
