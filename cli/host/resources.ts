import type { HttpOptions } from "../../lib/http/client.ts";
import { isRemote, type OpenResource } from "../../lib/media/resource.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { openInput } from "./input.ts";
import { runtime } from "./runtime.ts";

/** Opens paths and URLs. `http.origin` is the URL that the user named, which alone gets the headers. */
export function resourceOpener(http: HttpOptions = {}): OpenResource {
  let remote: Promise<OpenResource> | undefined;
  return (uri, wanted) => {
    if (isRemote(uri)) {
      remote ??= import("../../lib/http/open.ts").then(({ httpOpener }) => httpOpener(http));
      return remote.then((open) => open(uri, wanted));
    }
    try {
      return openInput(uri);
    } catch (error) {
      const isAbsent = error instanceof InputError && (error.code === "ENOENT" || error.code === "ENOTDIR");
      throw isAbsent ? new InputError(error.message, { code: "not-found" }) : error;
    }
  };
}

/** Opens what a manifest names. Standard input, a device or a named pipe may never end, and counts as not there. */
export function onlyFiles(open: OpenResource): OpenResource {
  return (uri, wanted) => {
    if (isRemote(uri) || (uri !== "-" && !isOtherThanFile(uri))) return open(uri, wanted);
    throw new InputError(`Can't read ${uri}: it is not a file.`, { code: "not-found" });
  };
}

function isOtherThanFile(path: string): boolean {
  try {
    return runtime.stat(path).kind !== "file";
  } catch (error) {
    // Opening it names any other cause.
    return (error as { code?: string }).code === "ENAMETOOLONG";
  }
}
