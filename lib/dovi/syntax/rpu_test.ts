import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { BitstreamError, type Coder } from "../../bits/coder.ts";
import { crc32Mpeg2 } from "../../bits/crc.ts";
import { addEmulationPrevention } from "../../bits/emulation.ts";
import { BitReader } from "../../bits/reader.ts";
import { TracingReader } from "../../bits/tracer.ts";
import { BitWriter } from "../../bits/writer.ts";
import { defaultRpu } from "../defaults.ts";
import { decodeRpu, encodeRpu } from "../rpus.ts";
import { SAMPLE_FILE } from "../../../scripts/fixtures/rpus.ts";
import { dmBlocks, dmHead, extensionBlock } from "./dm.ts";
import { hasCompressedDm } from "./header.ts";
import { rpuMapping } from "./mapping.ts";
import { doviT35, findBlock, isDoviT35, newBlock, newDoviT35, type Rpu, RpuDecoder, RpuEncoder } from "./mod.ts";
import { hasDm, hasMapping, rpuStart } from "./rpu.ts";

/** Makes a struct by "reading" it from a seed, so that every branch of the syntax is reached. */
function randomRpu(seed: number): Rpu {
  const below = (n: number) => Math.floor((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32 * n);
  const pick = (...values: number[]) => values[below(values.length)];
  const limited: Record<string, () => number> = {
    rpu_type: () => 2,
    rpu_format: () => pick(18, 18, 18, 0x112),
    coefficient_data_type: () => below(2),
    coefficient_log2_denom: () => pick(13, 23, 32),
    el_bit_depth_minus8: () => pick(0, 2, 0x7302),
    mapping_idc: () => below(2),
    nlq_method_idc: () => pick(0, 0, 1),
    reserved_zero_3bits: () => below(3),
    ext_block_length: () => pick(0, 1, 2, 5, 8, 10, 11, 12, 13, 17, 19, 21, 25, 30),
    ext_block_level: () => pick(1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 254, 255, 0, 7, 15),
    num_ext_blocks: () => 1 + below(6),
  };
  const writer = new BitWriter();
  const value = (name: string, count: number) => limited[name]?.() ?? (below(3) === 0 ? 0 : below(count));
  const io: Coder = {
    reading: true,
    get position() {
      return writer.position;
    },
    bitsLeft: pick(40, 1000),
    u: (name, bits) => writer.u(name, bits, value(name, 2 ** bits)),
    flag: (name) => writer.flag(name, below(2)),
    signed: (name, bits) => writer.signed(name, bits, below(2 ** bits) - 2 ** (bits - 1)),
    ue: (name) => writer.ue(name, value(name, 3)),
    se: (name) => writer.se(name, below(99) - 49),
    bytes: (name, count) => writer.bytes(name, count, Uint8Array.from({ length: count }, () => pick(0, 0, 1, 3, 200))),
    composite: () => assert.fail("an RPU has no composite element"),
  };
  const start = rpuStart(io, defaultRpu());
  const mapping = hasMapping(start.header) ? rpuMapping(io, start.header) : undefined;
  const dm = hasDm(start.header) ? dmBlocks(io, dmHead(io, hasCompressedDm(start.header)), extensionBlock) : undefined;
  const remaining = io.bytes("remaining", dm && !dm.cmv40 ? below(2) : 2 + below(3), new Uint8Array());
  return { ...defaultRpu(), ...start, mapping, dm, remaining, trailing_zeros: below(5) };
}

const withoutCrc = (rpu: Rpu) => ({ ...rpu, rpu_data_crc32: 0, computed_crc32: 0 });

Deno.test("read(write(x)) = x in every carriage", async () => {
  await fc.assert(
    fc.property(fc.integer(), (seed) => {
      const rpu = randomRpu(seed);
      for (const carriage of ["nal", "escaped", "payload", "t35"] as const) {
        const read = decodeRpu(encodeRpu(rpu, carriage), carriage);
        assert.equal(read.rpu_data_crc32, read.computed_crc32);
        assert.deepEqual(
          withoutCrc(read),
          carriage === "t35" ? { ...rpu, rpu_nal_prefix: 25, trailing_zeros: 0 } : rpu,
        );
      }
      const payload = encodeRpu({ ...rpu, trailing_zeros: 0 }, "payload");
      assert.deepEqual(encodeRpu({ ...rpu, trailing_zeros: 0 }, "escaped"), addEmulationPrevention(payload));
      assert.equal(crc32Mpeg2(payload, 1, payload.length - 1), 0);
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("reuse changes no result, and whatever is read is written back bit for bit", () => {
  const decoder = new RpuDecoder();
  const encoder = new RpuEncoder(true);
  const escaper = new RpuEncoder(true);
  const attempt = (read: () => Rpu) => {
    try {
      return read();
    } catch (error) {
      assert.ok(error instanceof BitstreamError);
      return error.message;
    }
  };
  const original = SAMPLE_FILE.subarray(4);
  const payload = encodeRpu(decodeRpu(original), "payload");
  // Bit 33 is vdr_seq_info_present_flag: without it a result does depend on the RPU before.
  for (let bit = 34; bit < payload.length * 8; bit++) {
    const changed = payload.slice();
    changed[bit >> 3] ^= 128 >> (bit & 7);
    for (const bytes of bit % 3 === 0 ? [changed, changed, changed, payload, payload] : [changed]) {
      const rpu = attempt(() => decoder.payload(bytes));
      assert.deepEqual(rpu, attempt(() => new RpuDecoder(undefined, false).payload(bytes)));
      if (typeof rpu === "string") continue;
      assert.deepEqual(encoder.payload(rpu), bytes);
      assert.deepEqual(escaper.escaped(rpu), new RpuEncoder(true).escaped(rpu));
    }
  }
});

Deno.test("an RPU of dovi_tool is read, traced and rewritten", () => {
  const tracer = new TracingReader();
  const rpu = new RpuDecoder(tracer, false).escaped(SAMPLE_FILE, 4);
  assert.deepEqual(findBlock(rpu.dm, 1), newBlock(1, { min_pq: 3, max_pq: 3000, avg_pq: 1500 }));
  assert.deepEqual([rpu.dm?.signal?.source_max_pq, rpu.computed_crc32], [3696, 0x776c1fa1]);
  assert.deepEqual(tracer.fields[1], { name: "rpu_type", bit: 8, bits: 6, value: 2 });
  assert.ok(tracer.fields.every((field, i, all) => field.bit === (i ? all[i - 1].bit + all[i - 1].bits : 0)));
  assert.deepEqual(encodeRpu(rpu, "escaped"), SAMPLE_FILE.subarray(4));
});

Deno.test("a wrong CRC is read, and a cut RPU is an error that names the field", () => {
  const rpu = decodeRpu(new RpuEncoder(true).nal({ ...defaultRpu(), rpu_data_crc32: 7 }));
  assert.equal(rpu.rpu_data_crc32, 7);
  assert.notEqual(rpu.computed_crc32, 7);
  assert.throws(() => decodeRpu(SAMPLE_FILE.subarray(0, 16)), /ends before pred_pivot_value/);
});

Deno.test("a header without sequence fields has those of the RPU before", () => {
  const decoder = new RpuDecoder();
  const first = defaultRpu();
  first.header.coefficient_log2_denom = 16;
  decoder.nal(encodeRpu(first, "nal"));
  const second = { ...first, header: { ...first.header, vdr_seq_info_present_flag: 0 } };
  assert.deepEqual(withoutCrc(decoder.nal(encodeRpu(second, "nal"))), second);
});

Deno.test("EMDF has its fixed start, and carries every size", () => {
  const message = encodeRpu(defaultRpu(), "t35");
  assert.deepEqual([...message.subarray(0, 10)], [0xb5, 0, 0x3b, 0, 0, 8, 0, 0x37, 0xcd, 0x08]);
  assert.deepEqual([isDoviT35(message), isDoviT35(message, 0, 6), isDoviT35(message, 1)], [true, false, false]);
  for (const size of [0, 255, 256, 257, 511, 512, 65536]) {
    const writer = new BitWriter();
    const written = doviT35(writer, newDoviT35(new Uint8Array(size).fill(0xa5)));
    assert.deepEqual(doviT35(new BitReader(writer.toBytes())), written);
  }
});
