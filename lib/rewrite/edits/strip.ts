// The edit that needs only one unit at a time: it drops metadata and layers, converts RPUs, and counts what it sees.
import { OBU_METADATA } from "../../av1/syntax/obu.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import type { SampleEntry } from "../../media/sample.ts";
import type { Codec, Unit } from "../../media/unit.ts";
import { ObuWatch, t35Obu } from "../av1/obu.ts";
import { editConfiguration } from "../configuration.ts";
import type { Edit, UnitChange, UnitPlace } from "../edit.ts";
import { withoutHdr10Plus } from "../hevc/hdr10plus_sei.ts";
import { paddedEnd } from "../hevc/rpu_padding.ts";
import type { StreamEdit, VideoRewriteResult } from "../options.ts";
import { converts, type RpuPass, rpuPass, type RpuRoute } from "../rpu_pass.ts";
import type { Warnings } from "../warnings.ts";
import type { EntryPatch } from "../writers/container.ts";

/** What a stream held, apart from its frames. */
export type UnitCounts = Omit<VideoRewriteResult, "frames">;

export function nothingCounted(): UnitCounts {
  return { hdr10PlusRemoved: 0, rpus: 0, enhancementUnits: 0 };
}

/** The edit for `asked`. It adds to `counts`. Without a conversion, RPUs are copied unseen. */
export async function stripEdit(
  codec: Codec,
  asked: StreamEdit,
  counts: UnitCounts,
  warnings: Warnings,
): Promise<Edit> {
  const route: RpuRoute = codec === "av1"
    ? { from: "t35", to: "t35" }
    : { from: "nal", to: "nal", counting: " Frames are counted in decoding order." };
  const rpus = asked.conversion && await rpuPass(asked.conversion, route, warnings);
  return codec === "hevc" ? new HevcStrip(asked, counts, rpus, warnings) : new Av1Strip(asked, counts, rpus);
}

class HevcStrip implements Edit {
  private lastRpuPicture = -1;

  constructor(
    private readonly asked: StreamEdit,
    private readonly counts: UnitCounts,
    private readonly rpus: RpuPass | undefined,
    private readonly warnings: Warnings,
  ) {}

  unit(unit: Unit, place: UnitPlace): UnitChange {
    const { asked, counts } = this;
    if (unit.outOfBand) return;
    switch (place.type) {
      case Nal.RPU:
        return this.rpu(unit, place.picture);
      case Nal.ENHANCEMENT:
        counts.enhancementUnits++;
        return asked.dropEnhancement ? null : undefined;
      case Nal.EOS:
      case Nal.EOB:
        return asked.dropEndOfSequence ? null : undefined;
      case Nal.PREFIX_SEI: {
        const rest = asked.dropHdr10Plus ? withoutHdr10Plus(unit) : undefined;
        if (rest !== undefined) counts.hdr10PlusRemoved++;
        return rest;
      }
    }
  }

  /** Muxers copy the SEI messages of the first frame into the configuration. */
  entry(entry: SampleEntry): EntryPatch {
    const { dropHdr10Plus, dropRpus, dropEnhancement } = this.asked;
    const configuration = editConfiguration("hevc", entry, (unit, type) => {
      if (type === Nal.PREFIX_SEI && dropHdr10Plus) return withoutHdr10Plus(unit);
      return (type === Nal.RPU && dropRpus) || (type === Nal.ENHANCEMENT && dropEnhancement) ? null : undefined;
    });
    return { configuration };
  }

  private rpu(unit: Unit, picture: number): UnitChange {
    this.counts.rpus++;
    if (this.asked.dropRpus) return null;
    if (this.asked.dropExtraRpus && picture === this.lastRpuPicture && picture > 0) {
      this.warnings.extra("rpu", picture);
      return null;
    }
    this.lastRpuPicture = picture;
    return this.rpus?.(unit.bytes, unit.start, paddedEnd(unit), picture, unit.offset);
  }
}

class Av1Strip implements Edit {
  private readonly obu = new ObuWatch();

  constructor(
    private readonly asked: StreamEdit,
    private readonly counts: UnitCounts,
    private readonly rpus: RpuPass | undefined,
  ) {}

  unit(unit: Unit, place: UnitPlace): UnitChange {
    if (place.type !== OBU_METADATA || unit.outOfBand) return;
    const { obu, asked, counts } = this;
    obu.next(unit);
    if (obu.carries === "hdr10plus" && asked.dropHdr10Plus) {
      counts.hdr10PlusRemoved++;
      return null;
    }
    if (obu.carries !== "rpu") return;
    counts.rpus++;
    if (asked.dropRpus) return null;
    const converted = this.rpus?.(unit.bytes, obu.t35, unit.end, place.picture, unit.offset);
    return converted && t35Obu(converted, obu.extension);
  }

  /** Muxers copy the metadata of the first frame into the configuration. An RPU there would not be converted. */
  entry(entry: SampleEntry): EntryPatch {
    const { obu, asked } = this;
    const configuration = editConfiguration("av1", entry, (unit) => {
      obu.next(unit);
      const stale = obu.carries === "rpu"
        ? asked.dropRpus || converts(asked.conversion)
        : obu.carries && asked.dropHdr10Plus;
      return stale ? null : undefined;
    });
    return { configuration };
  }
}
