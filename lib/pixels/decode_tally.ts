import type { Findings, NotChecked } from "../rule/findings.ts";
import { pictureDecodes, pictureHash } from "../validate/pixel_rules.ts";
import type { CodedPicture } from "./decode_run.ts";

const COMPONENTS = ["luma", "Cb", "Cr"];

/** Why pictures were not decoded. */
export interface Omission {
  code: string;
  why: string;
}

export const ENCRYPTED: Omission = { code: "encrypted", why: "They are encrypted." };
export const BEFORE_RANDOM_ACCESS: Omission = {
  code: "before-random-access",
  why: "They come before a picture at which decoding can start.",
};
const NOT_OUTPUT: Omission = { code: "not-decoded", why: "The decoder did not output them." };

export function unsupported(tool: string): Omission {
  return { code: "decoder-unsupported", why: `They use ${tool}, which the decoder does not support.` };
}

function picturesFrom(first: number, count: number): string {
  return count === 1 ? `picture ${first}` : `${count} pictures, from picture ${first}`;
}

/** Takes the outcome of each picture in decoding order, reports the damaged ones, and counts the rest. */
export class DecodeTally {
  decoded = 0;
  hashesMatched = 0;
  damaged = 0;
  private firstDamaged: number | undefined;
  /** By `why`. */
  private readonly omitted = new Map<string, Omission & { first: number; count: number }>();
  private hashesPassedOver = 0;
  /** A picture that later ones may refer to is damaged. */
  private spoiled = false;

  constructor(private readonly findings: Findings, private readonly checksHashes: boolean) {}

  omit(index: number, omission: Omission): void {
    const known = this.omitted.get(omission.why);
    if (known) known.count++;
    else this.omitted.set(omission.why, { ...omission, first: index, count: 1 });
  }

  /** Also drops the summary of a picture that may be spoiled, so that no warning rests on it. */
  settle(picture: CodedPicture): void {
    const { index, offset, hash, wrongPlane, fault } = picture;
    const matches = wrongPlane === -1;
    if (picture.randomAccess) this.spoiled = false;
    if (!matches && (fault !== undefined || wrongPlane !== undefined)) {
      this.spoiled = true;
      this.damaged++;
      this.firstDamaged ??= index;
      // The pass may be at another place, and goes on from there.
      const { byte, picture: current } = this.findings;
      this.report(this.findings.at(offset, index), picture);
      this.findings.at(byte, current);
    } else if (picture.summary) {
      this.decoded++;
      if (matches) this.hashesMatched++;
      else if (hash && this.checksHashes) this.hashesPassedOver++;
    } else if (picture.output && picture.wanted) this.omit(index, NOT_OUTPUT);
    if (this.spoiled && !matches) picture.summary = undefined;
  }

  /** The pictures that gave no measurement, and why. */
  leftOut(): NotChecked[] {
    const why = "They are damaged. Those that follow are left out too, up to the next random access point.";
    const damaged = this.damaged > 0 ? [{ code: "damaged", why, first: this.firstDamaged!, count: this.damaged }] : [];
    return [...damaged, ...this.omitted.values()]
      .map(({ code, why, first, count }) => ({ code, what: picturesFrom(first, count), why }));
  }

  /** Lists what was not checked. */
  end(): void {
    const { findings } = this;
    for (const { code, why, first, count } of this.omitted.values()) {
      findings.skip(code, `the pixels of ${picturesFrom(first, count)}`, why);
    }
    if (this.hashesPassedOver > 0) {
      const why = "They are checked only in sequences whose first picture has one.";
      findings.skip("late-hash", `the hashes of ${this.hashesPassedOver} pictures`, why);
    }
    if (this.damaged > 0) {
      const why = "What they show can't be trusted, up to the next random access point.";
      findings.skip("after-damage", "the metadata against damaged pictures", why);
    }
  }

  private report(findings: Findings, { index, hash, wrongPlane, fault }: CodedPicture): void {
    if (fault !== undefined) {
      return findings.check(pictureDecodes, {
        message: `Picture ${index} does not decode: ${fault.replace(/\.$/, "")}.`,
      });
    }
    const message = `The decoded ${COMPONENTS[wrongPlane!]} of picture ${index} does not match its picture hash.`;
    findings.check(pictureHash, { field: hash!.kind.field, message });
  }
}
