import type { ByteRange, OpenResource, Resource } from "../media/resource.ts";
import { checkOptions } from "../text/options.ts";
import { integer, number, record, text } from "../text/shape.ts";
import { failure, HttpClient, type HttpOptions } from "./client.ts";
import { RangedFile, rangeOf, readBody, versionOf } from "./ranged_file.ts";
import { StreamedFile } from "./streamed_file.ts";

/** The first request brings this much: all of a manifest, and of many segments. */
const FIRST_BLOCK_SIZE = 1 << 20;

/**
 * Returns a function that opens HTTP URLs, and nothing else. A failure of the network is an `InputError` with the code
 * "network", and status 404 one with the code "not-found".
 */
export function httpOpener(options: HttpOptions = {}): OpenResource {
  checkOptions(options, { headers: record(text), origin: text, timeout: number, retries: integer(0, 10) });
  const client = new HttpClient(options);
  return async (url, wanted = { offset: 0, length: Infinity }) => {
    const stop = new AbortController();
    const file = await client.retrying(url, stop.signal, () => start(client, url, wanted, stop));
    if (file instanceof StreamedFile) await file.findSize();
    return file;
  };
}

async function start(client: HttpClient, url: string, wanted: ByteRange, stop: AbortController): Promise<Resource> {
  const first = { offset: wanted.offset, length: Math.max(1, Math.min(wanted.length, FIRST_BLOCK_SIZE)) };
  const reply = await client.get(url, stop.signal, first);
  if (reply.status === 200) return new StreamedFile(client, reply, stop);
  const part = rangeOf(reply);
  // A store that holds a manifest as gzip counts ranges in the packed bytes, and fetch unpacks them.
  const isPacked = (reply.headers.get("Content-Encoding") ?? "identity") !== "identity";
  if (part?.offset === first.offset && !isPacked) {
    const bytes = new Uint8Array(Math.min(part.length, first.length));
    await readBody(reply, bytes);
    return new RangedFile(client, reply.url, part.size, versionOf(reply), stop, wanted, bytes);
  }
  reply.cancel();
  // The file is shorter than the range, or the server won't say its size. All of it tells what there is.
  if (isPacked || reply.status === 416 || reply.headers.get("Content-Range")?.endsWith("/*")) {
    return new StreamedFile(client, await client.get(url, stop.signal), stop);
  }
  throw failure(url, "the server sent another part of the file than was asked for");
}
