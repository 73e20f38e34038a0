// Worst cases of JSON, XML, madVR files and arguments.
import { parseArguments } from "../../../cli/command.ts";
import { MAX_CONFIG_SIZE } from "../../../lib/dovi/config_shapes.ts";
import { numberedFrames, numberedRpuFile } from "../../fixtures/metadata.ts";
import { readText } from "../../../lib/text/decode.ts";
import * as api from "../../../mod.ts";
import { jsonFrame } from "../../vectors/hdr10plus/build.ts";
import { doviXml } from "../documents.ts";
import {
  checking,
  generated,
  GIB,
  NOWHERE,
  numbered,
  type Part,
  piped,
  repeated,
  type WorstCase,
  type WorstCases,
} from "./case.ts";

const MIB = 1 << 20;
const SPACE = 0x20;
const limit = /limit|at most|from 0 to/;
const FRAMES = '{"JSONInfo":{"Version":"1.0"},"SceneInfo":[';
const STRUCT = '{"type":"OperatingPoint","value":';
const frame = JSON.stringify(jsonFrame());
const [XML_START, XML_END] = doviXml("|").split("|");
const SHOT = "<Shot><Record><In>0</In><Duration>1</Duration></Record>";

function xml(parts: (size: number) => Part[], limit?: RegExp): WorstCase {
  return {
    limit,
    run: (size) => api.generateRpus({ xml: piped(generated(XML_START, ...parts(size), XML_END)) }, NOWHERE),
  };
}

function generator(parts: () => Part[], limit?: RegExp): WorstCase {
  return {
    limit,
    async run(): Promise<unknown> {
      const config = api.parseRpuGeneratorConfig(
        await readText(generated(...parts()), MAX_CONFIG_SIZE),
        () => {},
      );
      return api.generateRpus({ config }, NOWHERE);
    },
  };
}

function editor(parts: () => Part[], limit?: RegExp): WorstCase {
  return {
    limit,
    async run(): Promise<unknown> {
      const config = api.parseRpuEditorConfig(await readText(generated(...parts())));
      return api.editRpus(generated(repeated(numberedRpuFile(1), 16 * MIB)), NOWHERE, config);
    },
  };
}

function madVr(scenes: number, frames: number): WorstCase["run"] {
  const header = new Uint8Array(Uint32Array.of(0x2b72766d, 4, 32, scenes, frames, 1, 0).buffer);
  return (size) => api.generateRpus({ config: {}, madvr: piped(generated(header, repeated([1], size))) }, NOWHERE);
}

export const TEXT_CASES: WorstCases = {
  "validate HDR10+ JSON: nesting": checking(() => [FRAMES, '{"a":', repeated("[", GIB)], { limit }),
  "validate HDR10+ JSON: one string": checking(() => [FRAMES, '{"a":"', repeated("a", GIB)], { limit }),
  "validate HDR10+ JSON: one number": checking(() => [FRAMES, '{"SceneId":', repeated("1", GIB)], { limit }),
  "validate HDR10+ JSON: one comment": checking(() => [FRAMES, "/*", repeated("*", GIB)], { limit }),
  "validate HDR10+ JSON: spaces": checking((size) => [FRAMES, repeated(" ", size)]),
  "validate HDR10+ JSON: empty frames": checking((size) => [FRAMES, repeated("{},", size), "{}]}"]),
  "validate HDR10+ JSON: distinct keys": checking(
    (size) => [FRAMES, frame, "],", numbered((k) => `"SceneInf${k}":0,`, size, SPACE), '"a":0}'],
  ),
  "validate HDR10+ JSON: one scene list": checking(
    (size) => [FRAMES, frame, '],"SceneInfoSummary":{"SceneFirstFrameIndex":[', repeated("1,", size), "1]}}"],
  ),
  "validate struct: size": checking(() => [STRUCT, repeated(" ", GIB)], { limit, pipe: true }),
  "validate struct: nesting": checking(() => [STRUCT, repeated("[", MIB), repeated("]", MIB), "}"], { limit }),
  "validate struct: empty objects": checking(() => [STRUCT, "[", repeated("{},", 15 * MIB), "{}]}"], { limit }),
  "validate struct: most objects and text": checking(
    () => [STRUCT, "[", repeated("{},", 370_000), '"', repeated("a", 15 * MIB), '"]}'],
  ),
  "validate struct: one key": checking(() => ['{"', repeated("a", MIB), '":1}']),

  "generate: frames": generator(() => ['{"length":4294967295}'], limit),
  "generate: size": generator(() => [repeated(" ", GIB)], limit),
  "generate: nesting": generator(() => [repeated("[", 60 * MIB)], limit),
  "generate: empty objects": generator(() => ['{"shots":[', repeated("{},", 40 * MIB), "{}]}"], limit),
  "generate: one string of escapes": generator(() => ['{"a":"', repeated("\\n", 60 * MIB), '",}']),
  "generate: one comment": generator(() => ["/*", repeated("a", 60 * MIB)]),
  "generate: commas": generator(() => ["[", repeated(", ", 8 * MIB)]),
  "generate: unknown keys": generator(() => ["{", numbered((k) => `"lengt${k}":0,`, 8 * MIB, SPACE), '"length":1}']),
  "generate: blocks": generator(
    () => ['{"length":9999,"default_metadata_blocks":[', repeated('{"Level2":{}},', 4 * MIB), '{"Level3":{}}]}'],
  ),
  "generate: frame edits": generator(() => [
    '{"shots":[{"duration":50000,"frame_edits":[',
    numbered((k) => `{"edit_offset":${k},"metadata_blocks":[]},`, 4 * MIB, SPACE),
    "]}]}",
  ]),
  "generate madVR: frames": { limit, run: madVr(1, 2 ** 32 - 1) },
  "generate madVR: scenes": { run: madVr(2 ** 23, 2 ** 23) },
  "editor: wide ranges": editor(
    () => [
      '{"scene_cuts":{',
      numbered((k) => `"${k % 999}-${99_999 - Math.floor(k / 999)}":true,`, 8 * MIB, SPACE),
      "}}",
    ],
  ),
  "editor: wide removals": editor(() => ['{"remove":[', repeated('"1-99999",', 4 * MIB), "]}"]),
  "editor: duplicates": editor(
    () => ['{"duplicate":[', repeated('{"source":0,"offset":0,"length":1},', 2 * MIB), "]}"],
  ),
  "editor: frames": editor(() => ['{"duplicate":[{"source":0,"offset":0,"length":4294967295}]}'], limit),
  "HDR10+ editor: edits": {
    run: () => {
      const duplicate = Array.from({ length: 10_000 }, (_, k) => ({ source: 1, offset: k % 9, length: 399 }));
      return Promise.resolve(api.editHdr10Plus(numberedFrames(9), { duplicate }).length);
    },
  },

  "generate XML: nesting": xml(() => [repeated("<a>", GIB)], limit),
  "generate XML: empty elements": xml(() => [repeated("<a/>", GIB)], limit),
  "generate XML: one attribute": xml(() => ['<a b="', repeated("c", GIB)], limit),
  "generate XML: one comment": xml(() => ["<!--", repeated("-", GIB)], limit),
  "generate XML: open brackets": xml(() => [repeated("<", GIB)], limit),
  "generate XML: open tags": xml(() => [repeated("<a ", GIB)], limit),
  "generate XML: attributes": xml(() => ["<a ", numbered((k) => `b${k}="" `, 16 * MIB, SPACE), "/>"]),
  "generate XML: comments": xml(() => [repeated("<!---->", 30 * MIB)]),
  "generate XML: entities": xml(() => [repeated("&amp;", 30 * MIB)]),
  "generate XML: one number": xml(() => ["<Shot><Record><In>", repeated("1", 30 * MIB), "x</In></Record></Shot>"]),
  "generate XML: empty shots": xml((size) => [repeated("<Shot></Shot>", size)]),
  "generate XML: empty frames": xml((size) => [SHOT, repeated("<Frame></Frame>", size), "</Shot>"]),
  "generate XML: nested lines": xml(
    () => [repeated("<Shot>", 300), repeated("\n", 30 * MIB), repeated("</Shot>", 350)],
  ),

  "arguments: one run of letters": {
    run: () =>
      Promise.resolve(parseArguments([`-${"s".repeat(130_000)}`], { summary: { short: "s", help: "" } }, false)),
  },
  "arguments: repeats": {
    run: () => Promise.resolve(parseArguments(new Array(200_000).fill("--deep"), { deep: { help: "" } }, false)),
  },
};
