import { BitReader } from "../bits/reader.ts";
import type { TracedField, TracingReader } from "../bits/tracer.ts";

/** One structure of a stream, as `inspect` shows it. */
export interface InspectedStruct {
  /** The standard's name for the structure. */
  name: string;
  /** Offset in the file of the unit or box that holds it. */
  byte: number;
  /** The container's id of the track. */
  track?: number;
  /** The parsed structure. Undefined where it could not be read to its end. */
  value: unknown;
  /** Every element that was read, with its bit position. */
  fields: TracedField[];
}

/** Receives each structure as it is read. */
export type Inspector = (struct: InspectedStruct) => void;

/** Hands out the bit reader for each structure, so that one pass serves both `validate` and `inspect`. */
export class StructReader {
  /** Every structure must be parsed in full, also one that is identical to the last. */
  readonly inspecting: boolean;
  private readonly reader: BitReader;

  constructor(private readonly inspection?: { tracer: TracingReader; inspector: Inspector }) {
    this.inspecting = inspection !== undefined;
    this.reader = inspection?.tracer ?? new BitReader();
    this.reader.pooled = !this.inspecting;
  }

  /** Starts a structure. The reader is valid until the next call. */
  open(bytes: Uint8Array, start: number = 0, end: number = bytes.length, words?: DataView): BitReader {
    return this.reader.reset(bytes, start, end, words);
  }

  /** Ends the structure that was opened last. Pass no `value` if reading failed. */
  close(name: string, byte: number, value?: unknown): void {
    this.inspection?.inspector({ name, byte, value, fields: this.inspection.tracer.fields });
  }

  /** Shows a structure that was not read bit by bit. */
  show(name: string, byte: number, value: unknown): void {
    this.inspection?.inspector({ name, byte, value, fields: [] });
  }
}
