// Builds tiny transport streams for vectors and tests: transportStream({ units: accessUnits(spec) }).
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { crc32Mpeg2 } from "../../../lib/bits/crc.ts";
import { integers } from "../container/track.ts";
import { annexB } from "../hevc/build.ts";

export const VIDEO_PID = 0x100;
export const MAP_PID = 0x1000;

export interface ElementaryStream {
  /** The NAL units of each access unit, which goes into a PES packet of its own. */
  units: Uint8Array[][];
  /** Default: 0x24, HEVC. */
  streamType?: number;
  /** Whole descriptors, with tag and length. */
  descriptors?: ArrayLike<number>[];
  /** The PTS in 90 kHz, or null for none. Default: 3600 apart. */
  times?: (number | null)[];
  /** The DTS in 90 kHz. Default: none. */
  decodingTimes?: number[];
  /** The PES_packet_length to declare, given the true one. Default: 0. */
  pesLength?(length: number): number;
  /** The most payload in one packet. Default: 184. */
  payloadSize?: number;
}

export interface TransportSpec extends ElementaryStream {
  /** Further streams, on the next PIDs. */
  otherStreams?: ElementaryStream[];
  packetSize?: 188 | 192;
  /** Changes the packets before they are written. The first two are the tables. */
  edit?(packets: Uint8Array[]): void;
}

/** A section of table 0 or 2 for program 1, with its pointer field and CRC. */
export function section(tableId: number, body: ArrayLike<number>): Uint8Array {
  const bytes = concatBytes([[tableId], integers(2, 0xb000 + body.length + 9, 1), [0xc1, 0, 0], body]);
  return concatBytes([[0], bytes, integers(4, crc32Mpeg2(bytes))]);
}

/** The packets of one PES packet or section. An adaptation field fills up each that is not full. */
export function packetsOf(pid: number, payload: Uint8Array, counter: number = 0, most: number = 184): Uint8Array[] {
  return Array.from({ length: Math.ceil(payload.length / most) }, (_, i) => {
    const part = payload.subarray(i * most, (i + 1) * most);
    const filler = new Uint8Array(184 - part.length).map((_, k, { length }) =>
      k === 0 ? length - 1 : k === 1 ? 0 : 0xff
    );
    const control = (filler.length > 0 ? 0x30 : 0x10) | (counter + i) & 15;
    return concatBytes([[0x47], integers(2, (i === 0 ? 0x4000 : 0) | pid), [control], filler, part]);
  });
}

/** A PTS or DTS after its four bits of prefix. */
function timestamp(prefix: number, time: number): Uint8Array {
  const low = integers(2, (time >> 15 & 0x7fff) * 2 + 1, (time & 0x7fff) * 2 + 1);
  return concatBytes([[prefix << 4 | Math.floor(time / 2 ** 30) % 8 << 1 | 1], low]);
}

function pesPacket(stream: ElementaryStream, index: number): Uint8Array {
  const { [index]: pts = 3600 * index } = stream.times ?? [];
  const dts = stream.decodingTimes?.[index];
  const flags = pts === null ? 0 : dts === undefined ? 2 : 3;
  const times = concatBytes(pts === null ? [] : [timestamp(flags, pts), dts === undefined ? [] : timestamp(1, dts)]);
  const rest = concatBytes([[0x84, flags << 6, times.length], times, annexB(stream.units[index])]);
  return concatBytes([[0, 0, 1, 0xe0], integers(2, stream.pesLength?.(rest.length) ?? 0), rest]);
}

/** A whole stream. */
export function transportStream(spec: TransportSpec): Uint8Array {
  const streams = [spec, ...spec.otherStreams ?? []];
  const listed = streams.flatMap(({ streamType = 0x24, descriptors = [] }, i) => {
    const info = concatBytes(descriptors);
    return [[streamType], integers(2, 0xe000 + VIDEO_PID + i, 0xf000 + info.length), info];
  });
  const packets = [
    ...packetsOf(0, section(0, integers(2, 1, 0xe000 + MAP_PID))),
    ...packetsOf(MAP_PID, section(2, concatBytes([integers(2, 0xffff, 0xf000), ...listed]))),
  ];
  const counters = streams.map(() => 0);
  for (let index = 0; streams.some(({ units }) => index < units.length); index++) {
    streams.forEach((stream, i) => {
      if (index >= stream.units.length) return;
      const own = packetsOf(VIDEO_PID + i, pesPacket(stream, index), counters[i], stream.payloadSize);
      counters[i] += own.length;
      packets.push(...own);
    });
  }
  spec.edit?.(packets);
  return concatBytes(packets.flatMap((packet) => spec.packetSize === 192 ? [[0, 0, 0, 0], packet] : [packet]));
}
