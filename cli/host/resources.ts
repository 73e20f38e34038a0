import type { HttpOptions } from "../../lib/http/client.ts";
import { isRemote, type OpenResource } from "../../lib/media/resource.ts";
import { InputError } from "../../lib/rule/input_error.ts";
import { openInput } from "./input.ts";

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
