// An edit changes units and the track's configuration. It knows no framing: that is left to a writer.
import type { SampleEntry } from "../media/sample.ts";
import type { Unit } from "../media/unit.ts";
import type { Frame } from "./frame.ts";
import type { EntryPatch, SamplePatch } from "./writers/container.ts";

/** Where a unit stands in its stream. The object is reused. */
export interface UnitPlace {
  /** nal_unit_type or obu_type. */
  readonly type: number;
  /** The index in decoding order of the frame that it belongs to. */
  readonly picture: number;
}

/** New bytes for a unit, null to drop it, or undefined to keep it. The bytes need to last only until the next call. */
export type UnitChange = Uint8Array | null | undefined;

/** What an edit needs from the reading and the writing. */
export interface EditNeeds {
  /** Read the picture data of MP4 and Matroska too. Without this, an edit can't replace a unit of picture data. */
  wholeUnits?: boolean;
  /** Keep the start codes and zeros of a raw stream byte for byte, and add no delimiters. */
  keepFraming?: boolean;
  /** Where Matroska is written: add the Dolby Vision of block additions to the frames. `dropsAddition` must drop them. */
  inlinesLayer?: boolean;
  /** `Frame.sliceType` is read. */
  sliceTypes?: boolean;
  /** `Frame.sync` may be set. */
  changesSync?: boolean;
  /** `Frame.presentation` may be set. */
  changesTimes?: boolean;
}

/** Every part is optional. Without `displayed` and `frame`, raw HEVC is written as it is read, which is the fastest. */
export interface Edit {
  /** A sample entry comes into force. */
  configure?(entry: SampleEntry): void;
  /**
   * Takes each unit as it is read. Where a container is written, the units of its configuration come too, marked
   * `outOfBand`. What is returned for those is ignored: `entry` changes them.
   */
  unit?(unit: Unit, place: UnitPlace): UnitChange;
  /** Takes each frame that has a picture, in display order and before `frame` does. */
  displayed?(frame: Frame): Promise<void> | void;
  /** Takes each frame in decoding order, just before it is written. */
  frame?(frame: Frame): Promise<void> | void;
  /** All frames have passed. The output is not complete yet, so this may still refuse. */
  end?(): Promise<void> | void;

  /** Whether `entry` must see more frames first. A container is not started before, unless the stream ends. */
  undecided?(): boolean;
  /** What changes in a sample entry. `editConfiguration` changes the units of its decoder configuration. */
  entry?(entry: SampleEntry): EntryPatch | undefined;
  /** Matroska: says which block additions to leave out. */
  dropsAddition?: SamplePatch["dropsAddition"];
}

type With<Hook extends keyof Edit> = Edit & Required<Pick<Edit, Hook>>;

/** Runs edits in turn. The first that changes a unit in `unit` hides it from the rest, so put those that only look first. */
export function inTurn(edits: readonly Edit[]): Edit {
  const having = <Hook extends keyof Edit>(hook: Hook): With<Hook>[] =>
    edits.filter((edit): edit is With<Hook> => edit[hook] !== undefined);
  const [units, displayed, frames] = [having("unit"), having("displayed"), having("frame")];
  const additions = having("dropsAddition");
  return {
    configure: (entry) => edits.forEach((edit) => edit.configure?.(entry)),
    unit(unit: Unit, place: UnitPlace): UnitChange {
      for (let i = 0; i < units.length; i++) {
        const change = units[i].unit(unit, place);
        if (change !== undefined) return change;
      }
    },
    displayed: frameSteps(displayed.map((edit) => edit.displayed.bind(edit))),
    frame: frameSteps(frames.map((edit) => edit.frame.bind(edit))),
    async end(): Promise<void> {
      for (const edit of edits) await edit.end?.();
    },
    undecided: () => edits.some((edit) => edit.undecided?.()),
    entry: (entry) => Object.assign({}, ...edits.map((edit) => edit.entry?.(entry))),
    dropsAddition: additions.length === 0
      ? undefined
      : (bytes, type) => additions.some((edit) => edit.dropsAddition(bytes, type)),
  };
}

type FrameStep = (frame: Frame) => Promise<void> | void;

/** Joins steps, and makes a promise only where one of them does. */
function frameSteps(steps: readonly FrameStep[]): FrameStep | undefined {
  if (steps.length === 0) return undefined;
  return steps.reduce((first, second) => (frame) => {
    const pending = first(frame);
    return pending ? pending.then(() => second(frame)) : second(frame);
  });
}
