// On Linux a file name is bytes, and old disks have names in Latin-1 or Shift JIS. Runtimes hand over such a name with
// U+FFFD in place of each byte that is not UTF-8, and then can't find the file. Its folder still has the true bytes.
import { concatBytes } from "../../lib/bits/bytes.ts";

export function hasLostBytes(path: string): boolean {
  return path.includes("\ufffd");
}

/** The bytes of the one path that reads as `path`. `list` returns the names in a folder. */
export function trueBytes(path: string, list: (folder: Uint8Array) => Uint8Array[]): Uint8Array {
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder("utf-8", { ignoreBOM: true })];
  let found: Uint8Array = encoder.encode(path.startsWith("/") ? "" : ".");
  for (const part of path.split("/")) {
    found = concatBytes([found, encoder.encode("/")]);
    const names = hasLostBytes(part) ? list(found).filter((name) => decoder.decode(name) === part) : [];
    if (names.length > 1) throw lostName();
    found = concatBytes([found, names[0] ?? encoder.encode(part)]);
  }
  return found;
}

export function lostName(): Error {
  return Object.assign(new Error("The name is not UTF-8."), { code: "EILSEQ" });
}
