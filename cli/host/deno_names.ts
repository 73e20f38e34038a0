// Deno takes only Unicode paths. The C library takes any bytes, and /proc then gives the open file a Unicode name.
import { concatBytes } from "../../lib/bits/bytes.ts";
import { hasLostBytes, lostName, trueBytes } from "./legacy_names.ts";

const O_PATH = 0o10000000;
/** Where `d_name` starts in `struct dirent64`. */
const NAME_OFFSET = 19;
const CALLS = {
  open: { parameters: ["buffer", "i32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  opendir: { parameters: ["buffer"], result: "pointer" },
  readdir64: { parameters: ["pointer"], result: "pointer" },
  closedir: { parameters: ["pointer"], result: "i32" },
} as const;

type Libc = Deno.DynamicLibrary<typeof CALLS>["symbols"];

/** Calls `use` with a name under which Deno finds `path`. */
export function withDenoName<T>(path: string, use: (path: string) => T): T {
  try {
    return use(path);
  } catch (error) {
    if (!hasLostBytes(path) || !(error instanceof Deno.errors.NotFound)) throw error;
    if (Deno.build.os !== "linux" || Deno.permissions.querySync({ name: "ffi" }).state !== "granted") throw lostName();
    const library = Deno.dlopen("libc.so.6", CALLS);
    const libc = library.symbols;
    let descriptor = -1;
    try {
      descriptor = libc.open(terminated(trueBytes(path, (folder) => names(libc, folder))), O_PATH);
      if (descriptor < 0) throw error;
      return use(`/proc/self/fd/${descriptor}`);
    } finally {
      if (descriptor >= 0) libc.close(descriptor);
      library.close();
    }
  }
}

function terminated(path: Uint8Array): Uint8Array<ArrayBuffer> {
  return concatBytes([path, Uint8Array.of(0)]).slice();
}

function names(libc: Libc, folder: Uint8Array): Uint8Array[] {
  const found: Uint8Array[] = [];
  const stream = libc.opendir(terminated(folder));
  if (stream === null) return found;
  for (let entry; (entry = libc.readdir64(stream)) !== null;) {
    const view = new Deno.UnsafePointerView(entry);
    const name: number[] = [];
    for (let byte; (byte = view.getUint8(NAME_OFFSET + name.length)) !== 0;) name.push(byte);
    found.push(Uint8Array.from(name));
  }
  libc.closedir(stream);
  return found;
}
