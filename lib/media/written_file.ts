import type { ByteSource, SeekableSink } from "./source.ts";

/** An output that can be read back as an input. */
export class WrittenFile implements SeekableSink, ByteSource {
  private readonly sink: SeekableSink;
  readonly seekable = true;
  size = 0;

  constructor(sink: SeekableSink) {
    this.sink = sink;
  }

  write(bytes: Uint8Array): void | Promise<void> {
    this.size += bytes.length;
    return this.sink.write(bytes);
  }

  writeAt(bytes: Uint8Array, position: number): void | Promise<void> {
    return this.sink.writeAt(bytes, position);
  }

  readAt(into: Uint8Array, position: number): number | Promise<number> {
    return this.sink.readAt(into, position);
  }

  read(into: Uint8Array, position: number): number | Promise<number> {
    return position < this.size ? this.readAt(into, position) : 0;
  }
}
