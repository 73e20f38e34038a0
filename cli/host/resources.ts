import type { HttpOptions } from "../../lib/http/client.ts";
import { isRemote, type OpenResource } from "../../lib/media/resource.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { openInput } from "./input.ts";
import { runtime } from "./runtime.ts";

/**
 * Opens paths and URLs. `http.origin` is the URL that the user named, which alone gets the headers. `onlyFiles` is for
 * what a manifest names: standard input, a device or a named pipe may never end.
 */
export function resourceOpener(http: HttpOptions = {}, onlyFiles: boolean = false): OpenResource {
  let remote: Promise<OpenResource> | undefined;
  return (uri, wanted) => {
    if (isRemote(uri)) {
      remote ??= import("../../lib/http/open.ts").then(({ httpOpener }) => httpOpener(http));
      return remote.then((open) => open(uri, wanted));
    }
    try {
      return openInput(uri, onlyFiles);
    } catch (error) {
      const isAbsent = error instanceof InputError && ["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(error.code!);
      throw isAbsent ? new InputError(error.message, { code: "not-found" }) : error;
    }
  };
}

/** The code of the error with which `refusing` ends a check. */
export const IS_OUTPUT = "is-output";

/** Which files a manifest names shows only during its check, and the report must not replace one of them. */
export function refusing(outputs: readonly string[] | undefined, open: OpenResource): OpenResource {
  const taken = new Set(outputs?.flatMap((path) => identityOf(path) ?? []));
  return taken.size === 0 ? open : (uri, wanted) => {
    if (isRemote(uri) || !taken.has(identityOf(uri)!)) return open(uri, wanted);
    throw new InputError(`The output ${uri} is also an input, since a manifest names it.`, { code: IS_OUTPUT });
  };
}

function identityOf(path: string): string | undefined {
  try {
    return runtime.stat(path).identity;
  } catch {
    return undefined;
  }
}
