import { sameBytes } from "../bits/bytes.ts";
import type { Coder } from "../bits/coder.ts";
import { BitReader } from "../bits/reader.ts";
import { TracingReader } from "../bits/tracer.ts";
import { BitWriter } from "../bits/writer.ts";
import { readPartly } from "../container/decoder_configuration.ts";
import type { Fields } from "./steps.ts";

/** A header that is read, changed and written again. The bits after its last field are kept as they are. */
export class StructEdit<T> {
  readonly value: T;
  /** The bits after the last field, up to and with the last 1 bit. */
  private readonly tail: number[] = [];

  /** Undefined if the struct can't be read, or would not be written back bit for bit. */
  static open<T>(
    payload: Uint8Array,
    create: () => T,
    syntax: (io: Coder, value: T) => void,
  ): StructEdit<T> | undefined {
    const edit = new StructEdit(create, syntax);
    const io = new BitReader(payload);
    if (readPartly(io, syntax, edit.value).error) return undefined;
    for (const last = io.lastOneBit(); io.position <= last;) edit.tail.push(io.flag("tail"));
    const written = edit.bytes();
    const isExact = sameBytes(written, payload, 0, written.length) && !payload.subarray(written.length).some(Boolean);
    return isExact ? edit : undefined;
  }

  private constructor(private readonly create: () => T, private readonly syntax: (io: Coder, value: T) => void) {
    this.value = create();
  }

  bytes(): Uint8Array {
    const writer = new BitWriter();
    this.syntax(writer, this.value);
    for (const bit of this.tail) writer.flag("tail", bit);
    return writer.toBytes();
  }

  /** The fields as a decoder will read them. */
  readonly fields = (): Fields => {
    const tracer = new TracingReader();
    const bytes = this.bytes();
    readPartly(tracer.reset(bytes, 0, bytes.length), this.syntax, this.create());
    return new Map(tracer.fields.map(({ name, value }) => [name, value]));
  };
}
