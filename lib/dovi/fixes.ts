// The fixes of the Dolby Vision rules.
import { sameBytes } from "../bits/bytes.ts";
import { isUsable } from "../hdr10/fixes.ts";
import { decodeContentLight, decodeMasteringDisplay } from "../hdr10/syntax/convert.ts";
import { DISPLAYED_FRAME, dropCopies, FRAME, type FrameDraft, moveIntoPlace } from "../media/fix_points.ts";
import type { Codec } from "../media/unit.ts";
import { type Fix, FixPoint, safeFix, unsafeFix } from "../rule/fix.ts";
import { InputError } from "../rule/input_error.ts";
import type { RpuLevel6 } from "./syntax/block_types.ts";
import { RpuDecoder } from "./syntax/decode.ts";
import { findBlock, type RpuDmData } from "./syntax/dm.ts";

const MAX_LEVEL6 = 10000;

/**
 * A track of MP4 or Matroska. With `rebuild`, its record is made from its RPUs, or removed if it has none.
 * With `retype`, the sample entry gets the type of the profile even if the profile stays.
 */
export const RECORD: FixPoint<{ rebuild: boolean; retype?: boolean }> = new FixPoint();

export const rebuildRecord: Fix = safeFix(
  "makes the record and the sample entry type fit the stream",
  () => [RECORD.step((record) => record.rebuild = true)],
);

export const useDoviType: Fix = safeFix(
  "sets that type",
  () => [RECORD.step((record) => record.rebuild = record.retype = true)],
);

export const dropRpuCopies: Fix = safeFix(
  "drops an RPU that is a copy of another",
  () => [dropCopies("rpu", "RPUs of a picture")],
);

export const putRpuLast: Fix = safeFix("puts it there", () => [moveIntoPlace("rpu", "place of the RPU", "last")]);

export const copyNeighbourRpu: Fix = unsafeFix("copies the RPU of the picture that is shown before", async () => {
  const editDm = await dmEditor();
  let latest: Uint8Array | undefined;
  return [DISPLAYED_FRAME.step((draft, log) => {
    const own = draft.metadata("rpu").at(-1);
    if (own) return void (latest = own);
    // A copy of the picture before must not start a scene of its own.
    const copy = latest
      ? editDm(draft.codec, latest, (dm) => ({ ...dm, scene_refresh_flag: 0 }))
      : draft.track.first.rpu?.bytes;
    if (!copy) return log.decline("The RPU of the neighbouring picture is damaged.");
    draft.addMetadata("rpu", copy);
    log.changed("RPU of a picture", "none", `that of the picture ${latest ? "before" : "after"}`);
  })];
});

export const copyHdr10ToLevel6: Fix = unsafeFix("sets level 6 from the HDR10 metadata", async () => {
  const [editDm, { withBlock }] = await Promise.all([dmEditor(), import("./edit/blocks.ts")]);
  return [FRAME.step((draft, log) => {
    const values = level6Values(draft);
    draft.editMetadata("rpu", (rpu) => {
      const edited = editDm(draft.codec, rpu, (dm) => {
        const block = findBlock(dm, 6);
        const differing = block ? values.filter(([field, value]) => Math.abs(block[field] - value) > 1) : [];
        for (const [field, value] of differing) log.changed(`${field} of level 6`, block![field], value);
        return differing.length > 0 ? withBlock(dm, { ...block!, ...Object.fromEntries(differing) }) : dm;
      });
      return edited && !sameBytes(edited, rpu) ? edited : undefined;
    });
  })];
});

type Level6Field = keyof RpuLevel6 & `${"max" | "min"}_${string}`;

/** The values that the HDR10 metadata in force knows. */
function level6Values({ codec, inForce }: FrameDraft): [Level6Field, number][] {
  const usable = (kind: "display" | "light"): boolean =>
    inForce[kind] !== undefined && isUsable(kind, inForce[kind], codec);
  const display = usable("display") ? decodeMasteringDisplay(inForce.display!, codec) : undefined;
  const light = usable("light") ? decodeContentLight(inForce.light!) : undefined;
  const values: [Level6Field, number][] = [
    ["max_display_mastering_luminance", Math.round(display?.maxLuminance ?? 0)],
    ["min_display_mastering_luminance", Math.round((display?.minLuminance ?? 0) * 10000)],
    ["max_content_light_level", light?.maxCll ?? 0],
    ["max_frame_average_light_level", light?.maxFall ?? 0],
  ];
  return values.filter(([, value]) => value > 0 && value <= MAX_LEVEL6);
}

type DmEditor = (codec: Codec, rpu: Uint8Array, change: (dm: RpuDmData) => RpuDmData) => Uint8Array | undefined;

/** Changes an RPU's display management data. A damaged RPU gives undefined, since a new CRC would hide the damage. */
async function dmEditor(): Promise<DmEditor> {
  const [{ readIntact }, { RpuEncoder }] = await Promise.all([import("./intact.ts"), import("./syntax/encode.ts")]);
  const [decoder, encoder] = [new RpuDecoder(), new RpuEncoder()];
  return (codec, bytes, change) => {
    const carriage = codec === "hevc" ? "nal" : "t35";
    try {
      const rpu = readIntact(decoder, carriage, bytes, 0, bytes.length, undefined);
      const dm = rpu.dm && change(rpu.dm);
      return dm === rpu.dm ? bytes : encoder[carriage]({ ...rpu, dm }).slice();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
}
