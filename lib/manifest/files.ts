import { type ByteRange, isRemote, type OpenResource, type Resource } from "../media/resource.ts";
import { type ByteSource, readFully } from "../media/source.ts";
import type { RuleSettings } from "../rule/findings.ts";
import { InputError } from "../rule/input_error.ts";
import { PackageFindings } from "./findings.ts";
import { Budget, MAX_MANIFEST_SIZE, overLimit } from "./limits.ts";
import { type Location, shownLocation } from "./location.ts";
import type { Place } from "./model.ts";
import { fileMissing, uri as uriRule } from "./rules.ts";

/** Why a file was not opened. */
export type Absence = "missing" | "needs-network" | Exclude<Location["reach"], "local" | "remote">;

/** A manifest that has been read. */
export interface Document {
  /** Where its references start from: after any redirect. */
  base: Location;
  /** Its name in reports. */
  source: string;
  bytes: Uint8Array;
}

/** The files of one package, as far as they may be opened. */
export class PackageFiles {
  readonly budget: Budget = new Budget();
  /** A file was left alone because the network may not be used. */
  neededNetwork = false;
  /** The first failure that is no fault of the package. Nothing is opened after it. */
  failure: unknown;
  /** The values of queries that variables have put into paths, with what to show for each. */
  private readonly secrets = new Map<string, string>();

  constructor(
    private readonly opener: OpenResource,
    private readonly network: boolean,
    readonly settings: RuleSettings,
  ) {}

  findings(rendition?: string): PackageFindings {
    return new PackageFindings(this.settings, rendition);
  }

  /** Keeps `value` out of reports. A very short one is no token, and is in many innocent names. */
  hide(value: string, shown: string): void {
    if (value.length < 4) return;
    for (const form of [value, new URL(`http://host/a${value}`).pathname.slice(2)]) {
      if (form.length >= 4) this.secrets.set(form, shown);
    }
  }

  masked(text: string): string {
    for (const [secret, shown] of this.secrets) text = text.split(secret).join(shown);
    return text;
  }

  shown(location: Location): string {
    return this.masked(shownLocation(location));
  }

  async open({ uri, reach }: Location, wanted?: ByteRange): Promise<Resource | Absence> {
    if (this.failure) throw this.failure;
    if (reach !== "local" && reach !== "rooted" && reach !== "remote") return reach;
    if (reach === "remote" && !this.network) {
      this.neededNetwork = true;
      return "needs-network";
    }
    try {
      const file = await this.opener(uri, wanted);
      if (file.seekable) return file;
      file.close?.();
      return "missing";
    } catch (error) {
      if (error instanceof InputError && error.code === "not-found") return reach === "rooted" ? reach : "missing";
      throw this.failure ??= error;
    }
  }

  /** Opens a file that the check can do without. */
  async openIfPossible({ uri, reach }: Location): Promise<Resource | undefined> {
    if (reach !== "local" && reach !== "rooted" && !(reach === "remote" && this.network)) return;
    try {
      return await this.opener(uri);
    } catch (error) {
      const isRefusal = error instanceof InputError &&
        (reach === "remote" || ["not-found", "EACCES", "EPERM"].includes(error.code!));
      if (!isRefusal) throw error;
    }
  }

  /** Reads a playlist that another one names. */
  async openDocument(location: Location): Promise<Document | Absence> {
    const file = await this.open(location);
    return typeof file === "string" ? file : await this.readDocument(location, file);
  }

  /** Reads a manifest, and closes it. */
  async readDocument(location: Location, file: Resource): Promise<Document> {
    try {
      const bytes = await readAll(file, MAX_MANIFEST_SIZE);
      if (!bytes) throw overLimit("the size of a manifest", `${MAX_MANIFEST_SIZE >> 20} MiB`);
      this.budget.text(bytes.length);
      const moved = location.reach === "remote" && file.uri !== undefined && isRemote(file.uri);
      return { base: moved ? { uri: file.uri!, reach: "remote" } : location, source: this.shown(location), bytes };
    } finally {
      file.close?.();
    }
  }

  /** Says why `location`, which is named at `at`, was not opened. `noun` is what it is: "segment". */
  explain(absence: Absence, location: Location, noun: string, findings: PackageFindings, at: Place): void {
    const name = this.shown(location);
    const skip = (code: string, why: string): void => findings.skip(code, `${noun}s ${SKIPPED[code]}`, why);
    switch (absence) {
      case "missing":
        return findings.add(fileMissing, at, { field: noun, actual: name, message: `The ${noun} ${name} is missing.` });
      case "forbidden":
        return findings.add(uriRule, at, {
          field: noun,
          message: `The ${noun} ${name} is a local file, which a manifest on a server can't name. It was not opened.`,
        });
      case "invalid":
        return findings.add(uriRule, at, { field: noun, message: `The URI of the ${noun}, "${name}", is not valid.` });
      case "needs-network":
        return skip(absence, `A local manifest uses the network only with --network. The first is ${name}.`);
      case "rooted":
        return skip("other-location", `${name} is not on this machine. Check the package on its server.`);
      case "foreign":
        return skip("other-scheme", `Only files, HTTP and HTTPS are read. The first is ${name}.`);
    }
  }
}

const SKIPPED: Readonly<Record<string, string>> = {
  "needs-network": "on a server",
  "other-location": "whose path starts at the root",
  "other-scheme": "with another scheme",
};

/** All of a source, or nothing if it has more than `limit` bytes. */
export async function readAll(source: ByteSource, limit: number): Promise<Uint8Array<ArrayBuffer> | undefined> {
  if ((source.size ?? 0) > limit) return;
  let bytes = new Uint8Array(source.size ?? Math.min(limit + 1, 1 << 16));
  let filled = await readFully(source, bytes, 0);
  while (source.size === undefined && filled === bytes.length) {
    if (filled > limit) return;
    const grown = new Uint8Array(Math.min(limit + 1, 4 * filled));
    grown.set(bytes);
    filled += await readFully(source, (bytes = grown).subarray(filled), filled);
  }
  return bytes.subarray(0, filled);
}

/** Maps `items` with at most `most` tasks at once. After a failure, the running ones end before it is thrown. */
export async function mapAtOnce<T, R>(items: readonly T[], most: number, task: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const failures: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      results[index] = await task(items[index]);
    }
  };
  await Promise.all(Array.from({ length: most }, () => work().catch((error) => failures.push(error))));
  if (failures.length > 0) throw failures[0];
  return results;
}
