// The edit that runs the steps of the chosen fixes over one track.
import { isBaseLayer, isParameterSet } from "../hevc/fixes/units.ts";
import { DISPLAYED_FRAME, FRAME, SYNC_FLAG, TIMES_READ } from "../media/fix_points.ts";
import type { SampleEntry, SampleTimes } from "../media/sample.ts";
import type { Unit } from "../media/unit.ts";
import type { Edit, EditNeeds, UnitChange, UnitPlace } from "../rewrite/edit.ts";
import type { Frame } from "../rewrite/frame.ts";
import type { EntryPatch } from "../rewrite/writers/container.ts";
import type { RecordFix } from "./dovi_record.ts";
import { FixedEntry } from "./entry.ts";
import { FrameView } from "./frames.ts";
import type { Steps } from "./steps.ts";
import type { TrackSurvey } from "./survey.ts";
import type { EditedUnit, UnitEditor } from "./unit_editor.ts";

export function editNeeds(steps: Steps): EditNeeds {
  return { keepFraming: true, changesSync: steps.has(SYNC_FLAG), changesTimes: steps.has(TIMES_READ) };
}

export class FixEdit implements Edit {
  /** These two are left out where no step needs them, since raw HEVC is then written as it is read. */
  readonly displayed?: (frame: Frame) => void;
  readonly frame?: (frame: Frame) => void;
  private readonly entries = new Map<number, { fixed: FixedEntry; patch?: EntryPatch }>();
  /** The entry of the units that are being read. Frames are written later, so each entry waits for its first. */
  private current: FixedEntry | undefined;
  private readonly upcoming: { entry: FixedEntry; picture?: number }[] = [];
  private readonly view: FrameView;
  private readonly readsTimes: boolean;
  private times: SampleTimes | undefined;
  private sample: Frame["sample"];

  constructor(
    private readonly survey: TrackSurvey,
    private readonly editor: UnitEditor,
    private readonly steps: Steps,
    private readonly record: RecordFix | undefined,
  ) {
    const first = { ...survey.first };
    for (const kind of ["display", "light"] as const) {
      first[kind] &&= { ...first[kind], bytes: editor.payload(kind, first[kind].bytes) };
    }
    const newView = (): FrameView => new FrameView(editor.codec, { keyFrames: survey.keyFrames, first });
    this.view = newView();
    this.readsTimes = steps.has(TIMES_READ);
    if (steps.has(DISPLAYED_FRAME)) {
      const view = newView();
      this.displayed = (frame) => steps.run(DISPLAYED_FRAME, view.advance(frame));
    }
    if (steps.has(FRAME) || steps.has(SYNC_FLAG) || record) this.frame = (frame) => this.fixFrame(frame);
  }

  configure(entry: SampleEntry): void {
    this.current = this.slotOf(entry).fixed;
    if (this.frame) this.upcoming.push({ entry: this.current });
    this.record?.edit.configure?.(entry);
  }

  unit(unit: Unit, place: UnitPlace): UnitChange {
    const { bytes, start, end, times } = unit;
    this.record?.edit.unit?.(unit, place);
    if (unit.outOfBand) return;
    if (this.upcoming.length > 0) this.upcoming.at(-1)!.picture ??= place.picture;
    if (this.readsTimes && times && times !== this.times) {
      this.steps.run(TIMES_READ, { index: place.picture, times: this.times = times });
    }
    if (this.current?.dropsSets && isParameterSet(place.type) && isBaseLayer(bytes, start)) return null;
    const edited = end - start === unit.size ? this.editor.edit(place.type, bytes, start, end) : undefined;
    edited?.recording.replay();
    return edited && edited.bytes !== edited.original ? edited.bytes : undefined;
  }

  undecided(): boolean {
    return this.record?.edit.undecided?.() ?? false;
  }

  entry(entry: SampleEntry): EntryPatch {
    const slot = this.slotOf(entry);
    return slot.patch ??= {
      ...slot.fixed.patch,
      ...this.record?.patch(slot.fixed.draft, slot.fixed.patch.configuration),
    };
  }

  private slotOf(entry: SampleEntry): { fixed: FixedEntry; patch?: EntryPatch } {
    const slot = this.entries.get(entry.offset) ??
      { fixed: new FixedEntry(entry, this.survey, this.editor, this.steps) };
    this.entries.set(entry.offset, slot);
    return slot;
  }

  private fixFrame(frame: Frame): void {
    if (frame.index < 0) return;
    const { view, steps, upcoming, editor } = this;
    while (upcoming.length > 0 && (upcoming[0].picture ?? Infinity) <= frame.index) {
      const { entry } = upcoming.shift()!;
      view.described = entry.described;
      this.takeHeader(entry.sequenceUnit);
    }
    for (const { type, bytes, start, end } of frame.units) {
      if (editor.codec.roleOf(type) === "header") this.takeHeader(editor.edit(type, bytes, start, end));
    }
    const [first] = frame.units;
    view.advance(frame);
    if (frame.sample !== this.sample) steps.run(SYNC_FLAG, view);
    this.sample = frame.sample;
    steps.run(FRAME, view);
    // B.2.2: the first unit of an access unit has a zero_byte.
    if (frame.units[0] !== first && frame.units[0].prefixSize === 3 && !frame.sample) frame.units[0].prefixSize = 4;
    this.record?.edit.frame?.(frame);
  }

  private takeHeader(header: EditedUnit | undefined): void {
    if (!header?.colour) return;
    this.view.sequenceUnit = header.bytes;
    this.view.transfer = header.colour.transfer ?? UNSPECIFIED;
  }
}

const UNSPECIFIED = 2;
