// The fixes for what a container says about a track, and the point at which a sample entry is changed.
import type { SequenceHeader } from "../../av1/syntax/sequence_header.ts";
import { OBU_SEQUENCE_HEADER, OBU_TEMPORAL_DELIMITER } from "../../av1/syntax/obu.ts";
import type { Av1Configuration, HevcConfiguration } from "../../container/decoder_configuration.ts";
import { messagesOf } from "../../hevc/fixes/units.ts";
import { isIdr, Nal } from "../../hevc/syntax/nal.ts";
import { Sei } from "../../hevc/syntax/sei.ts";
import type { Sps } from "../../hevc/syntax/sps.ts";
import { type FrameDraft, SYNC_FLAG } from "../../media/fix_points.ts";
import type { SampleEntry } from "../../media/sample.ts";
import type { ContentLight, MasteringDisplay } from "../../media/static_hdr.ts";
import type { Colour } from "../../media/video_format.ts";
import { type Fix, type FixLog, FixPoint, safeFix, unsafeFix } from "../../rule/fix.ts";

/** What a container and a bitstream can both say of the pictures. */
export interface Description {
  colour?: Partial<Colour>;
  display?: MasteringDisplay;
  light?: ContentLight;
}

/** An HEVC record, with the stream that it covers after its fixes. */
export interface HevcEntry {
  record: HevcConfiguration;
  readonly spsList: readonly Sps[];
  /** Every parameter set of the base layer. Undefined if one of them changes along the track. */
  readonly sets: readonly Uint8Array[] | undefined;
  /** The samples hold parameter sets. A step may take them out. */
  inBand: boolean;
}

/** An AV1 record and its OBUs, with the first sequence header that it covers after its fixes. */
export interface Av1Entry {
  record: Av1Configuration;
  obus: Uint8Array[];
  readonly sequence: SequenceHeader;
  readonly sequenceObu: Uint8Array;
}

/** A sample entry or a Matroska track entry that is about to be written. */
export interface EntryDraft extends Description {
  readonly entry: SampleEntry;
  type: string;
  /** The user chose `type`, so the Dolby Vision profile does not. */
  typeIsGiven?: boolean;
  /** What the bitstream states after its fixes. An unspecified colour is left out. */
  readonly coded: Description;
  /** The track has RPUs. */
  readonly hasDovi: boolean;
  readonly hevc?: HevcEntry;
  readonly av1?: Av1Entry;
}

export const ENTRY: FixPoint<EntryDraft> = new FixPoint();

export const rebuildConfiguration: Fix = safeFix("rebuilds the record from the stream", async () => {
  const { rebuildRecord } = await import("./rebuild.ts");
  return [ENTRY.step(rebuildRecord)];
});

export const gatherParameterSets: Fix = safeFix(
  "moves the parameter sets into hvcC, or sets the type hev1 if they change",
  async () => {
    const { gatherSets, rebuildRecord } = await import("./rebuild.ts");
    const { holdsAllSets } = await import("./rules/hevc.ts");
    return [ENTRY.step((draft) => {
      if (!draft.hevc || !holdsAllSets(draft.type) || gatherSets(draft.hevc)) return;
      draft.type = draft.type === "hvc1" ? "hev1" : "dvhe";
      rebuildRecord(draft);
    })];
  },
);

export const SETS_CHANGE = "The parameter sets change along the track, so one sample entry can't hold them all.";

/** Gives an HEVC sample entry the type with all parameter sets in its record. */
export const preferHvc1: Fix = safeFix("sets the type hvc1 or dvh1", async () => {
  const { gatherSets } = await import("./rebuild.ts");
  return [ENTRY.step((draft, log) => {
    const type = { hev1: "hvc1", dvhe: "dvh1" }[draft.type];
    if (!type || !draft.hevc) return;
    if (gatherSets(draft.hevc)) draft.type = type;
    else log.decline(SETS_CHANGE);
  })];
});

function copyToContainer(part: keyof Description): Fix["start"] {
  return () => [ENTRY.step((draft) => {
    if (part === "colour") draft.colour = { ...draft.colour, ...draft.coded.colour };
    else Object.assign(draft, { [part]: draft.coded[part] ?? draft[part] });
  })];
}

const BITSTREAM_WINS = "gives the container the bitstream's values";
export const copyColour: Fix = unsafeFix(BITSTREAM_WINS, copyToContainer("colour"));
export const copyDisplay: Fix = unsafeFix(BITSTREAM_WINS, copyToContainer("display"));
export const copyLight: Fix = unsafeFix(BITSTREAM_WINS, copyToContainer("light"));

export const addColourBox: Fix = safeFix("adds it from the bitstream", () => [
  ENTRY.step((draft) => draft.colour ??= draft.coded.colour),
]);

export const addHdrBoxes: Fix = safeFix("adds them from the bitstream", () => [
  ENTRY.step((draft) => {
    draft.display ??= draft.coded.display;
    draft.light ??= draft.coded.light;
  }),
]);

function setSync({ frame }: FrameDraft, sync: boolean, log: FixLog): void {
  frame.sync = sync;
  log.changed("sync flag", Number(!sync), Number(sync));
}

/** Where an AV1 key frame lacks its sequence header, the index at which that belongs. */
function missingHeaderAt({ codec, frame: { units } }: FrameDraft): number | undefined {
  const before = units.slice(0, units.findIndex(({ starts }) => starts));
  if (codec === "hevc" || before.some(({ type }) => type === OBU_SEQUENCE_HEADER)) return undefined;
  return units[0].type === OBU_TEMPORAL_DELIMITER ? 1 : 0;
}

function hasRecoveryPoint({ codec, frame: { units } }: FrameDraft): boolean {
  return codec === "hevc" && units.some(({ type, bytes, start, end }) =>
    type === Nal.PREFIX_SEI &&
    messagesOf(bytes.subarray(start, end)).some(({ payloadType }) => payloadType === Sei.RECOVERY_POINT)
  );
}

export const unmarkSyncSamples: Fix = safeFix("sets the flags from the stream", () => [
  SYNC_FLAG.step((draft, log) => {
    const { frame, sequenceUnit } = draft;
    if (!frame.sample?.sync) return;
    if (draft.isKeyFrame) {
      const at = missingHeaderAt(draft);
      if (at === undefined || !sequenceUnit) return;
      frame.units.splice(at, 0, draft.newUnit(OBU_SEQUENCE_HEADER, sequenceUnit));
      log.changed("sequence header of a sync sample", "none", "repeated");
    } else if (draft.track.keyFrames === 0 || hasRecoveryPoint(draft)) {
      log.decline("These samples are the only places to seek to. Encode again with key frames.");
    } else setSync(draft, false, log);
  }),
]);

export const markSyncSamples: Fix = safeFix("marks the key frames", () => [
  SYNC_FLAG.step((draft, log) => {
    if (draft.frame.sample?.sync !== false || !draft.isKeyFrame || missingHeaderAt(draft) !== undefined) return;
    // A muxer may leave out a CRA picture on purpose, since its leading pictures are lost after a seek.
    const isOpen = draft.codec === "hevc" && !isIdr(draft.frame.units.find(({ starts }) => starts)!.type);
    if (!isOpen || draft.startsSequence) setSync(draft, true, log);
  }),
]);
