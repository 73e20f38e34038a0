// Fixes a sample entry. The survey tells what its samples hold, so this is done before they are read again.
import { sameBytes } from "../bits/bytes.ts";
import { CONTENT_LIGHT_SIZE } from "../hdr10/syntax/content_light.ts";
import * as hdr10 from "../hdr10/syntax/convert.ts";
import { MASTERING_DISPLAY_SIZE } from "../hdr10/syntax/mastering_display.ts";
import type { FrameDraft } from "../media/fix_points.ts";
import type { SampleEntry } from "../media/sample.ts";
import type { Colour } from "../media/video_format.ts";
import { editConfiguration } from "../rewrite/configuration.ts";
import type { EntryPatch } from "../rewrite/writers/container.ts";
import { type Description, ENTRY, type EntryDraft } from "../validate/carriage/fixes.ts";
import { headerFields } from "../validate/carriage/rebuild.ts";
import { displayText, entryFields, lightText } from "./entry_fields.ts";
import { type EntryRecord, openRecord, recordBytes } from "./entry_record.ts";
import { comparing, Recording, type Steps } from "./steps.ts";
import { EntryUse, type TrackSurvey } from "./survey.ts";
import type { EditedUnit, UnitEditor } from "./unit_editor.ts";

/** What a sample entry becomes. */
export class FixedEntry {
  readonly patch: EntryPatch;
  readonly draft: EntryDraft;
  /** The parameter sets of its samples are left out. */
  readonly dropsSets: boolean;
  /** The first SPS or sequence header of its decoder configuration. */
  readonly sequenceUnit: EditedUnit | undefined;
  private readonly recording = new Recording();

  constructor(entry: SampleEntry, survey: TrackSurvey, private readonly editor: UnitEditor, steps: Steps) {
    const use = survey.entries.get(entry.offset) ?? new EntryUse();
    const units: EditedUnit[] = [];
    const edited = editConfiguration(survey.codec, entry, ({ bytes, start, end }) => {
      const unit = editor.editAny(bytes.subarray(start, end));
      units.push(unit);
      return unit.bytes === unit.original ? undefined : unit.bytes;
    });
    const inBand = use.headers.map((header) => editor.editAny(header));
    const open = (bytes: Uint8Array | undefined, version: "original" | "bytes"): EntryRecord => {
      const pick = (list: EditedUnit[]): Uint8Array[] => list.map((unit) => unit[version]);
      return bytes ? openRecord({ bytes, units: pick(units), inBand: pick(inBand) }, use, survey) : {};
    };
    const { type, colour, masteringDisplay: display, contentLight: light, configuration } = entry;
    const coded: Description = { colour: commonColour(inBand.length > 0 ? inBand : units, use, colour) };
    const record = open(edited ?? configuration?.bytes, "bytes");
    this.draft = { entry, type, colour, display, light, coded, hasDovi: survey.hasDovi, ...record };
    const unfixed = recordBytes(record);

    for (const unit of units) unit.recording.replay();
    this.followHeaders([...units, ...inBand], () => open(configuration?.bytes, "original"));
    this.followStaticMetadata(use, survey);
    steps.compare(ENTRY, this.draft, () => entryFields(this.draft), this.recording);
    this.recording.replay();

    const fixed = recordBytes(this.draft);
    this.patch = { ...changedParts(this.draft), configuration: sameBytes(fixed, unfixed) ? edited : fixed };
    this.dropsSets = inBand.length > 0 && this.draft.hevc?.inBand === false;
    this.sequenceUnit = units.find((unit) => unit.colour);
  }

  /** The static metadata that holds where the samples have none. */
  get described(): FrameDraft["inForce"] {
    const { coded } = this.draft;
    const display = coded.display ?? this.draft.display;
    const light = coded.light ?? this.draft.light;
    return {
      display: display && hdr10.isCodable(display)
        ? hdr10.encodeMasteringDisplay(display, this.editor.codec.name)
        : undefined,
      light: light && hdr10.isCodableLight(light) ? hdr10.encodeContentLight(light) : undefined,
    };
  }

  /** A field of the record changes where the same field of a header did. */
  private followHeaders(units: EditedUnit[], original: () => EntryRecord): void {
    const { draft } = this;
    const record = (draft.hevc ?? draft.av1)?.record;
    this.follow(units.find((unit) => unit.colour && unit.recording.last)?.recording, () => {
      const before: Record<string, unknown> = headerFields(original());
      const changed = Object.entries(headerFields(draft)).filter(([name, value]) => before[name] !== value);
      if (record) Object.assign(record, Object.fromEntries(changed));
    });
  }

  /** The container's static metadata changes where the bitstream's did. */
  private followStaticMetadata(use: EntryUse, { codec }: TrackSurvey): void {
    const { draft, draft: { coded }, editor } = this;
    const [forDisplay, forLight] = [new Recording(), new Recording()];
    if (use.display && use.display.length >= MASTERING_DISPLAY_SIZE) {
      const display = hdr10.decodeMasteringDisplay(editor.payload("display", use.display, forDisplay), codec);
      if (hdr10.isCodable(display)) coded.display = display;
    }
    if (use.light && use.light.length >= CONTENT_LIGHT_SIZE) {
      coded.light = hdr10.decodeContentLight(editor.payload("light", use.light, forLight));
    }
    this.follow(forDisplay, () => draft.display &&= coded.display ?? draft.display);
    this.follow(forLight, () => draft.light &&= coded.light);
  }

  private follow(cause: Recording | undefined, change: () => void): void {
    if (cause?.last) comparing(() => entryFields(this.draft), this.recording.through(cause.last), change);
  }
}

/** What all headers state alike. A container may name the transfer that an SEI message prefers. */
function commonColour(units: EditedUnit[], use: EntryUse, stated: SampleEntry["colour"]): Partial<Colour> | undefined {
  const [first = {}, ...others] = units.flatMap(({ colour }) => colour ?? []);
  const parts = Object.entries(first).filter(([key, value]) => others.every((c) => c[key as keyof Colour] === value));
  const isPreferred = use.preferredTransfer !== undefined && stated?.transfer === use.preferredTransfer;
  return parts.length > 0
    ? { ...Object.fromEntries(parts), ...isPreferred && { transfer: stated!.transfer } }
    : undefined;
}

function changedParts({ entry, type, colour = {}, display, light }: EntryDraft): EntryPatch {
  const colours = Object.entries(colour).filter(([key, value]) => entry.colour?.[key as keyof Colour] !== value);
  return {
    type: type === entry.type ? undefined : type,
    colour: colours.length > 0 ? Object.fromEntries(colours) : undefined,
    masteringDisplay: displayText(display) === displayText(entry.masteringDisplay) ? undefined : display,
    contentLight: lightText(light) === lightText(entry.contentLight) ? undefined : light,
  };
}
