import { BitReader } from "../bits/reader.ts";
import type { CheckContext } from "../media/checker.ts";
import type { SeriesRecorder } from "../media/series.ts";
import { Findings } from "../rule/findings.ts";
import type { CurrentObu } from "./current_obu.ts";
import { FrameChecker, type StreamState } from "./frame_checker.ts";
import { LevelChecker } from "./model/level_checker.ts";
import type { FrameHeader } from "./syntax/frame.ts";
import { inOperatingPoint, OBU_FRAME, OBU_FRAME_HEADER, type ObuHeader } from "./syntax/obu.ts";
import type { SequenceHeader } from "./syntax/sequence_header.ts";
import type { Verdicts } from "./verdicts.ts";

/** Told of each frame once, with its header if that could be read. It gives what is then in force. */
export type FrameListener = (header: FrameHeader | undefined) => StreamState;

/**
 * Passes OBUs to each operating point that has them, for as long as the sequence header stays the same. An OBU is
 * traced for the first, and its faults are reported for the first that finds any.
 */
export class OperatingPoints {
  private readonly checks: FrameChecker[];
  private readonly muted = new Findings();
  private readonly untraced = new BitReader();
  private readonly place: { offset: number; picture: number };

  constructor(
    private readonly context: CheckContext,
    private readonly sequence: SequenceHeader,
    expectsKeyFrame: boolean,
    fullness?: SeriesRecorder,
  ) {
    this.place = { offset: context.findings.byte, picture: context.findings.picture };
    this.checks = sequence.operating_points.map((point, i) => {
      const level = new LevelChecker(context, sequence, i, i === 0 ? fullness : undefined);
      return new FrameChecker(i, point.operating_point_idc, level, expectsKeyFrame);
    });
  }

  /** Counts any OBU towards the sizes that the levels limit. */
  count(obu: ObuHeader, size: number): void {
    const { checks } = this;
    for (let i = 0; i < checks.length; i++) {
      if (inOperatingPoint(checks[i].idc, obu)) checks[i].count(obu.obu_type, size);
    }
  }

  /** Counts bytes that every operating point has, and that belong to no frame. */
  countShared(size: number): void {
    for (let i = 0; i < this.checks.length; i++) this.checks[i].count(0, size);
  }

  /** Checks a frame, a part of one or a tile list. Gives false if no operating point has it. */
  read(obu: CurrentObu, state: StreamState, onFrame: FrameListener): boolean {
    const { findings } = this.context;
    const { reported } = findings;
    const { unit, io, header: { obu_type } } = obu;
    const payloadStart = io.position;
    let first = true;
    for (let i = 0; i < this.checks.length; i++) {
      const check = this.checks[i];
      if (!inOperatingPoint(check.idc, obu.header)) continue;
      if (!first) {
        obu.io = this.untraced.reset(unit.bytes, unit.start, unit.end);
        obu.io.position = payloadStart;
      }
      const sink = findings.reported === reported ? findings : this.muted;
      if (obu_type === OBU_FRAME || obu_type === OBU_FRAME_HEADER) {
        const header = check.readHeader(obu, state, sink);
        if (first) {
          obu.value = header;
          state = onFrame(header);
        }
        if (header) check.finishHeader(header, obu, state, sink, payloadStart);
      } else {
        check.framePart(obu, state, sink);
      }
      first = false;
    }
    for (let i = 0; i < this.checks.length; i++) this.checks[i].passOn(state);
    return !first;
  }

  /** OBUs have gone by unseen, so the reference state is no longer known. */
  lose(): void {
    for (const check of this.checks) check.loseUnseen(this.context.findings);
  }

  endTemporalUnit(): void {
    const { findings } = this.context;
    const { reported } = findings;
    for (let i = 0; i < this.checks.length; i++) {
      this.checks[i].endTemporalUnit(findings.reported === reported ? findings : this.muted);
    }
    for (let i = 0; i < this.checks.length; i++) this.checks[i].level.endTemporalUnit();
  }

  end(verdicts: Verdicts): void {
    const { offset, picture } = this.place;
    for (const { level, index } of this.checks) {
      level.interrupt();
      verdicts.add(this.sequence, index, level, offset, picture);
    }
  }
}
