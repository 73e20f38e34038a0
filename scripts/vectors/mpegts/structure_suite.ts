import { layoutsOf } from "../container/pairs.ts";
import { TWO_SEQUENCES } from "../container/streams.ts";
import { hevcTrack, integers } from "../container/track.ts";
import { accessUnits } from "../hevc/build.ts";
import { boundary, type SuiteRecipe } from "../recipe.ts";
import { MAP_PID, packetsOf, section, type TransportSpec, transportStream, VIDEO_PID } from "./build.ts";

const units = accessUnits({ pictures: [{ delimiter: 0, dataSize: 400, hash: false }] });
const stream = (more: Partial<TransportSpec> = {}): Uint8Array => transportStream({ units, ...more });
/** The packets are the two tables, and three of video, of which the last two hold only slice data. */
const edited = (edit: (packets: Uint8Array[]) => unknown): Uint8Array => stream({ edit });
const plain = { about: "a plain stream", input: stream(), pictures: 1 };

/** A packet of the video PID with only an adaptation field. */
function adaptationOnly(length: number): Uint8Array {
  const packet = packetsOf(VIDEO_PID, Uint8Array.of(0xff), 2)[0];
  packet.set([VIDEO_PID >> 8, VIDEO_PID & 0xff, 0x22, length], 1);
  return packet;
}

const nullPacket = (first: number): Uint8Array => packetsOf(0x1fff, new Uint8Array(184))[0].with(0, first);
/** Enough packets before the odd one for the format to be told. */
const afterEight = (first: number): Uint8Array =>
  edited((packets) => packets.push(...[0x47, 0x47, 0x47, first].map(nullPacket)));

/** The last packet has the continuity counter 3 in place of 2. */
const jump = (discontinuity: number): Uint8Array =>
  edited((packets) => packets[4].set([0x33, packets[4][4], discontinuity << 7], 3));

const mapWithInfoLength = (length: number): Uint8Array =>
  edited((packets) =>
    packets.push(
      ...packetsOf(
        MAP_PID,
        section(2, [...integers(2, 0xffff, 0xf000), 0x24, ...integers(2, 0xe000 + VIDEO_PID, 0xf000 + length)]),
        1,
      ),
    )
  );

/** The HEVC video descriptor has the record's profile and tier, and this level. */
const described = (level: number): Uint8Array =>
  stream({ descriptors: [[0x38, 13, ...hevcTrack().configuration.subarray(1, 12), level, 0x0f]] });

/** A recording that starts with the last `count` pictures of the sequence before. */
const capture = (count: number): Uint8Array => {
  const sequence = accessUnits({ pictures: [{ delimiter: 0 }, { delimiter: 1, refs: [0] }] });
  return transportStream({ units: [...sequence.slice(2 - count), ...sequence] });
};

const layout = layoutsOf("mpegts");

export const suite: SuiteRecipe = {
  description: "The packets and tables of MPEG transport streams, and the layouts that are read.",
  vectors: [
    boundary("hevc/capture-starts-mid-sequence", {
      pass: { about: "a recording that starts at an IDR picture", input: capture(0), pictures: 2 },
      fail: { about: "one that starts a picture earlier", input: capture(1), pictures: 3, picture: 0 },
    }),
    boundary("mpegts/sync-byte", {
      pass: { about: "null packets at the end", input: afterEight(0x47) },
      fail: { about: "the last packet starts with 0x46", input: afterEight(0x46), field: "sync_byte", pictures: 1 },
    }),
    boundary("mpegts/transport-error", {
      pass: plain,
      fail: {
        about: "a video packet is marked as damaged",
        input: edited((packets) => packets[3][1] |= 0x80),
        pictures: 1,
      },
    }),
    boundary("mpegts/continuity-counter", {
      pass: {
        about: "a packet is sent twice",
        input: edited((packets) => packets.splice(3, 0, packets[2])),
        pictures: 1,
      },
      fail: {
        about: "a packet is lost",
        input: edited((packets) => packets.splice(3, 1)),
        field: "continuity_counter",
        pictures: 1,
      },
    }),
    boundary("mpegts/continuity-counter", {
      variant: "discontinuity",
      pass: { about: "the counter jumps at a marked discontinuity", input: jump(1) },
      fail: { about: "the counter jumps without the mark", input: jump(0) },
    }),
    boundary("mpegts/adaptation-field-length", {
      pass: {
        about: "an adaptation field of 183 bytes",
        input: edited((packets) => packets.push(adaptationOnly(183))),
      },
      fail: {
        about: "an adaptation field of 184 bytes",
        input: edited((packets) => packets.push(adaptationOnly(184))),
      },
    }),
    boundary("mpegts/section", {
      pass: plain,
      fail: {
        about: "a second program map with one wrong bit in its CRC",
        input: edited((packets) => packets.push(packets[1].with(187, packets[1][187] ^ 1))),
        field: "CRC_32",
        pictures: 1,
      },
    }),
    boundary("mpegts/section", {
      variant: "length",
      pass: { about: "a program map without descriptors", input: mapWithInfoLength(0) },
      fail: {
        about: "a program map that declares a byte of descriptors and has none",
        input: mapWithInfoLength(1),
        field: "ES_info_length",
      },
    }),
    boundary("mpegts/program-tables", {
      pass: {
        about: "the tables come after the video",
        input: edited((packets) => packets.push(...packets.splice(0, 2))),
        pictures: 1,
      },
      fail: { about: "no program map", input: edited((packets) => packets.splice(1, 1)) },
    }),
    boundary("mpegts/pes-header", {
      pass: plain,
      fail: { about: "a PES packet starts with 0x000002", input: edited((packets) => packets[2][6] = 2), pictures: 0 },
    }),
    boundary("mpegts/pes-packet-length", {
      pass: {
        about: "PES packets that state their length",
        input: stream({ units: accessUnits(TWO_SEQUENCES), pesLength: (length) => length }),
        pictures: 4,
      },
      fail: {
        about: "PES packets that state one byte less",
        input: stream({ units: accessUnits(TWO_SEQUENCES), pesLength: (length) => length - 1 }),
        pictures: 4,
      },
    }),
    boundary("mpegts/access-unit-delimiter", {
      pass: plain,
      fail: { about: "no delimiter", input: stream({ units: [units[0].slice(1)] }), picture: 0 },
    }),
    boundary("container/hevc-level", {
      variant: "mpegts",
      pass: { about: "the HEVC video descriptor has the level of the SPS", input: described(60) },
      fail: {
        about: "the HEVC video descriptor has level 1, and the SPS level 2",
        input: described(30),
        field: "general_level_idc",
      },
    }),
    layout("192-bytes", "packets of 192 bytes", stream({ packetSize: 192 }), 1),
    layout(
      "private-data",
      "HEVC as private data with a registration descriptor",
      stream({ streamType: 6, descriptors: [[5, 4, 0x48, 0x45, 0x56, 0x43]] }),
      1,
    ),
  ],
};
