// A writer knows one framing, and no edit.
import type { SampleEntry } from "../../media/sample.ts";
import type { ByteSource } from "../../media/source.ts";
import type { Unit } from "../../media/unit.ts";
import type { Frame } from "../frame.ts";

/** Takes the edited frames of one track. */
export interface Writer {
  /** It writes the input's container: frames stay in their samples, and the configuration stays out of them. */
  readonly keepsSamples?: boolean;
  /** Frames end where those of an IVF input do. */
  readonly keepsIvfFrames?: boolean;
  /** The framing to store in front of each unit of a waiting frame. */
  readonly lead?: readonly number[];
  /** It was given nothing to write. */
  readonly empty: boolean;
  /** A sample entry comes into force. */
  configure?(entry: SampleEntry): void;
  /** Takes the next frame in decoding order. The bytes of its units last until `drain` has ended. */
  write(frame: Frame): void;
  /** Awaited after each chunk of input, and at the end. */
  drain(ended: boolean): Promise<void>;
  /** What a container writer has written. */
  readBack?(): ByteSource;
}

/** A writer that can also take units as they are read, without their frames. */
export interface UnitWriter extends Writer {
  /** The next unit is the first of a frame. */
  beginFrame(): void;
  /** Writes `unit`, or `replacement` in its place. */
  unit(unit: Unit, type: number, replacement: Uint8Array | undefined): void;
}
