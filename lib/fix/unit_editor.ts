// The fixes that need only one unit at a time: headers, static metadata and trailing bits.
import { sameBytes } from "../bits/bytes.ts";
import { BitReader } from "../bits/reader.ts";
import { DISPLAY, LIGHT } from "../hdr10/fixes.ts";
import { CONTENT_LIGHT_SIZE } from "../hdr10/syntax/content_light.ts";
import * as hdr10 from "../hdr10/syntax/convert.ts";
import { LAYOUTS } from "../hdr10/syntax/layout.ts";
import { MASTERING_DISPLAY_SIZE } from "../hdr10/syntax/mastering_display.ts";
import { type MetadataKind, UNIT } from "../media/fix_points.ts";
import type { Colour } from "../media/video_format.ts";
import type { CodecUnits } from "./codec_units.ts";
import { type Fields, Recording, type Steps } from "./steps.ts";

/** The units that were edited last are remembered, since headers and static metadata repeat. */
const REMEMBERED = 24;

/** What became of a unit. */
export interface EditedUnit {
  readonly original: Uint8Array;
  /** `original` itself if nothing changed. */
  readonly bytes: Uint8Array;
  readonly recording: Recording;
  /** For an SPS or a sequence header: the colour that it states. */
  readonly colour?: Partial<Colour>;
}

export class UnitEditor {
  private readonly remembered: EditedUnit[] = [];
  private readonly editsStatic: boolean;
  private readonly editsAny: boolean;

  constructor(readonly codec: CodecUnits, private readonly steps: Steps) {
    this.editsStatic = steps.has(DISPLAY) || steps.has(LIGHT);
    this.editsAny = steps.has(UNIT);
  }

  /** Undefined for a unit that no step can change. The changes are logged only when `recording` is replayed. */
  edit(type: number, bytes: Uint8Array, start: number = 0, end: number = bytes.length): EditedUnit | undefined {
    const { codec, remembered } = this;
    const role = codec.roleOf(type);
    if (!role || (role !== "header" && !this.editsAny && !(role === "metadata" && this.editsStatic))) return undefined;
    let edited = remembered.find(({ original }) => sameBytes(original, bytes, start, end));
    if (edited) return edited;
    edited = this.editAnew(type, bytes.slice(start, end));
    // Metadata that is new on each frame would push the headers out.
    if (role === "header" || edited.bytes !== edited.original) remembered.unshift(edited);
    remembered.length = Math.min(remembered.length, REMEMBERED);
    return edited;
  }

  /** As `edit`, for a unit of any kind. */
  editAny(unit: Uint8Array): EditedUnit {
    return this.edit(this.codec.typeOf(unit), unit) ?? { original: unit, bytes: unit, recording: new Recording() };
  }

  /** A static payload after its fixes. */
  payload(kind: MetadataKind, payload: Uint8Array, recording: Recording = new Recording()): Uint8Array {
    const { name: codec } = this.codec;
    const { names } = LAYOUTS[codec];
    let edited = payload;
    if (kind === "display" && payload.length >= MASTERING_DISPLAY_SIZE) {
      const display = hdr10.codedDisplay(hdr10.readDisplayStruct(new BitReader(payload), codec));
      this.steps.compare(DISPLAY, display, () => displayFields(display), recording);
      edited = hdr10.encodeCodedDisplay(display);
    } else if (kind === "light" && payload.length >= CONTENT_LIGHT_SIZE) {
      const light = hdr10.decodeContentLight(payload);
      const fields = (): Fields => new Map([[names.maxCll, light.maxCll], [names.maxFall, light.maxFall]]);
      this.steps.compare(LIGHT, light, fields, recording);
      edited = hdr10.encodeContentLight(light);
    }
    return sameBytes(edited, payload, 0, edited.length) ? payload : edited;
  }

  private editAnew(type: number, original: Uint8Array): EditedUnit {
    const { codec, steps } = this;
    const recording = new Recording();
    const unit = { type, bytes: original };
    steps.run(UNIT, unit, recording);
    if (codec.roleOf(type) === "header") {
      return { original, recording, bytes: unit.bytes, ...codec.editHeader(unit.bytes, steps, recording) };
    }
    for (const kind of this.editsStatic ? ["display", "light"] as const : []) {
      unit.bytes = codec.editMetadata(type, unit.bytes, kind, (old) => {
        const payload = this.payload(kind, old, recording);
        return payload === old ? undefined : payload;
      }) ?? unit.bytes;
    }
    return { original, recording, bytes: unit.bytes };
  }
}

function displayFields({ layout: { names }, x, y, whiteX, whiteY, max, min }: hdr10.CodedDisplay): Fields {
  return new Map([
    ...[0, 1, 2].flatMap((c): [string, number][] => [[`${names.x}[${c}]`, x[c]], [`${names.y}[${c}]`, y[c]]]),
    [names.whiteX, whiteX],
    [names.whiteY, whiteY],
    [names.max, max],
    [names.min, min],
  ]);
}
