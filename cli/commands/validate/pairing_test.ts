import assert from "node:assert/strict";
import { pairSegments } from "./pairing.ts";

/** Each input as "INIT+SEGMENT+...". A name with "init" is an init segment, and any other .m4s a media segment. */
function paired(names, inFolder = true) {
  const kind = (path) => path.includes("init") ? "init" : path.endsWith(".m4s") ? "media" : undefined;
  const inputs = names.split(" ").map((path) => ({ path, inFolder, kind: kind(path) }));
  return pairSegments(inputs).map(({ path, segments = [] }) => [path, ...segments].join("+")).join(" ");
}

Deno.test("media segments follow their init segment in the order of their numbers", () => {
  assert.equal(paired("1.m4s 10.m4s 2.m4s film.mkv init.mp4", false), "film.mkv init.mp4+1.m4s+2.m4s+10.m4s");
});

Deno.test("several renditions in one folder are told apart by name", () => {
  for (
    const expected of [
      "init-stream0.m4s+chunk-stream0-1.m4s+chunk-stream0-2.m4s init-stream1.m4s+chunk-stream1-1.m4s+chunk-stream1-2.m4s",
      "init_0.mp4+s_0_0.m4s+s_0_1.m4s init_1.mp4+s_1_0.m4s+s_1_1.m4s",
      "init-v1.mp4+seg-1-v1.m4s+seg-2-v1.m4s+seg-3-v1.m4s init-v2.mp4+seg-1-v2.m4s+seg-2-v2.m4s+seg-3-v2.m4s",
      "audio_init.mp4+audio_1.m4s video_hdr_init.mp4+video_hdr_1.m4s video_init.mp4+video_1.m4s",
      "init-stream0.m4s+chunk-stream0-00001.m4s init-stream1.m4s+chunk-stream1-00001.m4s",
      "i0-init.mp4+s0-1.m4s+s0-2.m4s i1-init.mp4+s1-1.m4s+s1-2.m4s i2-init.mp4+s2-1.m4s+s2-2.m4s",
      "init-v1.mp4+seg-1-v1.m4s+seg-2-v1.m4s init-v2.mp4+seg-1-v2.m4s+seg-2-v2.m4s",
      "1/init.mp4+1/2.m4s 2/init.mp4+2/1.m4s",
      "d/init_a.mp4+d/a/1.m4s d/init_b.mp4+d/b/1.m4s",
    ]
  ) assert.equal(paired(expected.split(/[ +]/).sort().join(" ")), expected);
});

Deno.test("where names don't tell, the order of the operands does, and a folder is not guessed at", () => {
  const names = "x-init.mp4 p1.m4s y-init.mp4 q1.m4s";
  assert.equal(paired(names, false), "x-init.mp4+p1.m4s y-init.mp4+q1.m4s");
  assert.equal(paired(names, true), names);
  assert.equal(paired("x2/init-1.mp4 x2/init-2.mp4 x2/s1.m4s x2/s2.m4s").includes("+"), false);
  assert.equal(paired("a/init.mp4 b/1.m4s", false), "a/init.mp4+b/1.m4s");
  assert.equal(paired("a/init.mp4 b/1.m4s", true), "a/init.mp4 b/1.m4s");
});
