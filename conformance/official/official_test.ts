import assert from "node:assert/strict";
import { bareStreams } from "./bare.ts";
import { flusterStreams, indexFiles } from "./fluster.ts";
import { isMd5File, parseMd5File } from "./md5_files.ts";

const [A, B, C, OWN] = [..."abcd"].map((digit) => digit.repeat(32));

/** For each stream, its hashes or why it has none. A stream's own MD5 is `OWN`. */
function paired(files) {
  const md5Files = Object.entries(files).filter(([path]) => isMd5File(path))
    .map(([path, content]) => [path, parseMd5File(path, content)]);
  return Object.fromEntries(
    bareStreams(Object.keys(files), new Map(md5Files)).map(({ id, missing, expectation }) => {
      const expect = missing ? "missing" : expectation(OWN);
      return [id, expect.md5 ?? expect.pictureMd5s ?? expect];
    }),
  );
}

Deno.test("the hash of the pictures is found in each form that JCT-VC's packages have", () => {
  for (
    const [stream, files] of [
      ["F_A_Lab_2.bin", { "F_A_Lab_2.md5": A.toUpperCase() }],
      ["F_A_Lab_2.bit", { "F_A_Lab_2.md5": `MD5 (dec.yuv) = ${A}\n` }],
      ["F_A_Lab_2.bit", { "F_A_Lab_2.md5": `${A} */cygdrive/d/test.yuv   \r\n` }],
      ["F_A_Lab_2.bit", {
        "F_A_Lab_2.md5": `${B} *F_A_Lab_1.bit`,
        "F_A_Lab_2_yuv.md5": `# ${C}\n\n${A} *F_A_Lab_1.yuv`,
      }],
      ["F_A_Lab.bit", { "F_A_Lab_2.bit.md5": OWN, "F_A_Lab_2.yuv.md5": A }],
      ["F_A_Lab_2.bit", { "F_A_Lab_2.bit.yuv.md5": A }],
      ["str.bin", { "F_A_Lab_2_bin.md5": OWN, "F_A_Lab_2_yuv.md5": A }],
      ["F_A_Lab_2.bin", { "md5sum.txt": `${B}0 *other.bin\n${A} *other.gbr` }],
      ["F_A_Lab_2.bin", { "F_A_Lab_2_md5.txt": A }],
      ["F_A.bit", { "F_A.md5": `${B}  F_A_1.yuv  ${A}  F_A_0.yuv  ${OWN}  F_A.bit` }],
      ["F_A.bit", {
        "F_A.md5": `MD5 for the bitstream: ${C}\nMD5 for decoded layer 0: ${A}\nMD5 for decoded layer 1: ${B}`,
      }],
      ["F_A_Lab_2.bit", { "F_A_Lab_2-L1.MD5": B, "F_A_Lab_2-L0.MD5": A }],
      ["F_A_Lab_2.bit", { "F_A_Lab_2_l0_rec.md5": A, "F_A_Lab_2_l1_rec.md5": B }],
    ]
  ) {
    const inFolder = Object.entries({ [stream]: "", ...files }).map(([name, text]) => [`F_A_Lab_2/${name}`, text]);
    assert.deepEqual(paired(Object.fromEntries(inFolder)), { [`F_A_Lab_2/${stream}`]: A }, JSON.stringify(files));
  }
});

Deno.test("in one folder, each stream gets only its own hashes, and a doubtful one gets none", () => {
  assert.deepEqual(
    paired({
      "s-16x16.ivf": "",
      "s-16x16.ivf.md5": `${A}  s-16x16-16x16-0001.i420\n${B}  s-16x16-16x16-0002.i420\n`,
      "s-16x16.obu.md5": `${C}  s-16x16-16x16-0001.i420\n`,
      "F_A_Lab_1.bit": "",
      "F_A_Lab_2_yuv.md5": A,
      "F_B_Lab_1.bit": "",
      "F_B_Lab_1.md5": `${OWN} *F_B_Lab_1.bit`,
      "F_C_Lab_1.bit": "",
      "F_C_Lab_1-L1.md5": A,
      "F_D_Lab_1.bit": "",
      "F_D_Lab_1.md5": `${A}\n${B}`,
      "p0/streams/t.obu": "",
      "p0/md5_ref/t.md5": `${A}  t.yuv`,
      "p0/md5_no_film_grain/t.md5": `${B}  t.yuv`,
    }),
    {
      "s-16x16.ivf": [A, B],
      "s-16x16.obu": "missing",
      "F_A_Lab_1.bit": "it has no MD5 file",
      "F_A_Lab_2": "missing",
      "F_B_Lab_1.bit": "its MD5 file has no hash of the pictures",
      "F_C_Lab_1.bit": "it has no hash of layer 0",
      "F_D_Lab_1.bit": "none of its hashes is marked as that of layer 0",
      "p0/streams/t.obu": A,
    },
  );
});

Deno.test("a stream of Fluster is found in each layout, and never in the folder of another", () => {
  const found = (name, input_file, ...paths) => {
    const suite = { name: "S", codec: "H.265", test_vectors: [{ name, input_file, result: A }] };
    const [stream] = flusterStreams(suite, indexFiles(paths));
    return stream.missing ? undefined : stream.path;
  };
  for (const path of ["res/S/M_A_Lab_3/M_A_Lab_3/M_A.bit", "x/M_A_LAB_3/M_A.bit", "M_A_Lab_3.bit", "flat/M_A.bit"]) {
    assert.equal(found("M_A_Lab_3", "M_A_Lab_3/M_A.bit", "M_A_Lab_1/M_A.bit", path), path);
  }
  assert.equal(found("M_A_Lab_3", "M_A.bit", "M_A_Lab_1/M_A.bit"), undefined);
  const argon = ["t27", "argon/p1/streams/t27.obu", "p0/streams/t27.obu"];
  assert.deepEqual([found(...argon), found(...argon, "p1/streams/t27.obu")], [undefined, "p1/streams/t27.obu"]);
  assert.deepEqual(flusterStreams({ name: "S", codec: "VP9", test_vectors: [{}] }, new Map()), []);
});
