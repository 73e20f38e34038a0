/** A metadata payload, without emulation prevention, message header or AV1 trailing bits. The bytes may be kept. */
export interface Payload {
  bytes: Uint8Array;
  /** Offset in the file of the unit that carries it. */
  offset: number;
}
