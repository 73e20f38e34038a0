// Makes the Dolby Vision record fit its track, with the edits that the dovi commands use.
import { RECORD } from "../dovi/fixes.ts";
import { type Edit, inTurn } from "../rewrite/edit.ts";
import { BaseLayer } from "../rewrite/edits/base_layer.ts";
import { DoviEntry, recordIn, withoutDoviEntry } from "../rewrite/edits/dovi_entry.ts";
import type { Video } from "../rewrite/read.ts";
import type { Warnings } from "../rewrite/warnings.ts";
import type { EntryPatch } from "../rewrite/writers/container.ts";
import type { EntryDraft } from "../validate/carriage/fixes.ts";
import { doviFields } from "./entry_fields.ts";
import { type CauseLog, comparing, type Steps } from "./steps.ts";
import type { TrackSurvey } from "./survey.ts";
import { DOLBY_ENTRY_TYPES } from "../dovi/rules/record.ts";

export class RecordFix {
  /** Undefined if no fix asks for it. */
  static open(steps: Steps, video: Video, survey: TrackSurvey, warnings: Warnings): RecordFix | undefined {
    const subject = { rebuild: false, retype: false };
    steps.run(RECORD, subject);
    if (!subject.rebuild || video.id === undefined) return undefined;
    const [log] = steps.logsAt(RECORD);
    if (!survey.hasDovi && survey.hasLayerTrack) {
      return void log.decline('The RPUs are in another track. "codeclint dovi convert" joins the two tracks.');
    }
    const base = new BaseLayer(video.codec);
    return new RecordFix(
      survey.hasDovi ? inTurn([base, new DoviEntry(video, base, undefined, warnings)]) : withoutDoviEntry,
      log,
      subject.retype,
    );
  }

  private constructor(readonly edit: Edit, private readonly log: CauseLog, private readonly retypes: boolean) {}

  /** Comes after the other fixes of the entry, since the record depends on the colour and the type that they leave. */
  patch({ entry, type, typeIsGiven, hevc, av1, colour }: EntryDraft, configuration?: Uint8Array): EntryPatch {
    const fixed = {
      ...entry,
      type,
      colour: colour && { ...colour, offset: entry.offset },
      configuration: configuration && (hevc ?? av1) ? { bytes: configuration, offset: 0 } : entry.configuration,
    };
    const { dovi, type: fitting = type, enhancementConfiguration } = this.edit.entry!(fixed) ?? {};
    const state = { dovi: entry.dovi as EntryPatch["dovi"], type };
    comparing(() => new Map([...doviFields(state.dovi), ["sample entry type", state.type]]), this.log, () => {
      if (dovi !== undefined) state.dovi = dovi;
      const isProfile5 = recordIn(state.dovi)?.dv_profile === 5;
      if (!typeIsGiven) state.type = this.retypes && isProfile5 && DOLBY_ENTRY_TYPES[fitting] || fitting;
    });
    return {
      dovi,
      type: state.type === entry.type ? undefined : state.type,
      enhancementConfiguration: entry.enhancementConfiguration && enhancementConfiguration,
    };
  }
}
