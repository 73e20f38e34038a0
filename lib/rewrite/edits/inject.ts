// The edits that put new units into each frame.
import { OBU_METADATA } from "../../av1/syntax/obu.ts";
import { pooledCopy } from "../../bits/pool.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import { SliceType } from "../../hevc/syntax/slice_header.ts";
import type { Codec, Unit } from "../../media/unit.ts";
import { extensionOf, t35Obu } from "../av1/obu.ts";
import type { Edit, UnitChange, UnitPlace } from "../edit.ts";
import { type Frame, FrameUnit } from "../frame.ts";

/** The metadata to inject, frame by frame in display order. After its last frame it gives that one again. */
export interface MetadataFeed {
  readonly kind: "hdr10plus" | "rpu";
  /** Called before the rest. */
  open(codec: Codec): void;
  /** A NAL unit for HEVC, a T.35 message for AV1; or undefined until `load` has been awaited. It may be kept. */
  next(): Uint8Array | undefined;
  load?(): Promise<void>;
}

/** Gives each frame the next metadata of `feed`. */
export function injection(codec: Codec, feed: MetadataFeed): Edit {
  feed.open(codec);
  const fed = (put: (frame: Frame, metadata: Uint8Array) => void) =>
    function step(frame: Frame): Promise<void> | void {
      const metadata = feed.next();
      return metadata ? put(frame, metadata) : feed.load!().then(() => step(frame));
    };
  if (codec === "hevc") return { displayed: fed(feed.kind === "rpu" ? putRpu : putSei) };

  // Every layer's frame needs its HDR10+ message, but a temporal unit has one RPU.
  const once = feed.kind === "rpu";
  let last: Uint8Array | undefined;
  const next = fed((frame, metadata) => putObus(frame, last = metadata, once));
  return { frame: (frame) => frame.index >= 0 ? next(frame) : last && !once ? putObus(frame, last, false) : undefined };
}

/** The RPU comes last, even after an end of sequence: FFmpeg looks for it there. */
function putRpu({ units }: Frame, rpu: Uint8Array): void {
  units.push(new FrameUnit(Nal.RPU, rpu));
}

function putSei({ units, temporalId }: Frame, sei: Uint8Array): void {
  if (temporalId > 0) {
    sei = pooledCopy(sei, 0, sei.length);
    sei[1] = temporalId + 1;
  }
  let at = 0;
  while (!units[at].starts) at++;
  insert(units, at, new FrameUnit(Nal.PREFIX_SEI, sei));
}

/**
 * Metadata goes right before the header of a shown frame: that is after the sequence header and any hidden frames,
 * where the HDR10+ carriage specification wants it.
 */
function putObus(frame: Frame, message: Uint8Array, once: boolean): void {
  const { units } = frame;
  let wanted = true;
  frame.units = [];
  for (const unit of units) {
    if (unit.starts === "shown" && wanted) {
      frame.units.push(new FrameUnit(OBU_METADATA, t35Obu(message, extensionOf(unit.bytes, unit.start))));
      wanted = !once;
    }
    frame.units.push(unit);
  }
}

/** Puts a new access unit delimiter before each HEVC picture, in place of any that it has. It needs `sliceTypes`. */
export class NewDelimiters implements Edit {
  /** One for each pair of values. A unit that an edit made may stand in many frames. */
  private readonly made: FrameUnit[] = [];

  unit(_unit: Unit, { type }: UnitPlace): UnitChange {
    return type === Nal.AUD ? null : undefined;
  }

  frame({ units, temporalId, sliceType }: Frame): void {
    const pic_type = SliceType.I - sliceType;
    const delimiter = this.made[pic_type * 8 + temporalId] ??= new FrameUnit(
      Nal.AUD,
      Uint8Array.of(Nal.AUD << 1, temporalId + 1, pic_type << 5 | 0x10),
    );
    insert(units, 0, delimiter);
  }
}

/** Faster than `splice` for the few units of a frame. */
function insert(units: FrameUnit[], at: number, unit: FrameUnit): void {
  for (let i = units.length; i > at; i--) units[i] = units[i - 1];
  units[at] = unit;
}
