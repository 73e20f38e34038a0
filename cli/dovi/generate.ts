import { MAX_CONFIG_SIZE, MAX_CONFIG_VALUES } from "../../lib/dovi/config_shapes.ts";
import { checkGeneratorConfig } from "../../lib/dovi/generate/config.ts";
import { configPlan, withOverrides, xmlPlan } from "../../lib/dovi/generate/generate.ts";
import { type Plan, type RpuGeneratorProfile, writePlan } from "../../lib/dovi/generate/plan.ts";
import { type Hdr10PlusPeakSource, PEAK_SOURCES } from "../../lib/hdr10plus/peak.ts";
import { parseJson, refuseRepeatedKey } from "../../lib/text/json.ts";
import { type Arguments, type Command, UsageError } from "../command.ts";
import { naming, readDocument, withInput } from "../host/input.ts";
import { withOutputs } from "../host/output.ts";
import { narrator } from "../host/terminal.ts";
import { refuseSharedStdin, showingProgress, warningAbout } from "./rpu_job.ts";

const BASE_LAYERS: Readonly<Record<RpuGeneratorProfile, string>> = { "5": "IPT", "8.1": "HDR10", "8.4": "HLG" };
const SOURCES = ["xml", "json", "hdr10plus-json", "madvr-file"];

export const generateCommand: Command = {
  summary: "Generate an RPU file from Dolby Vision XML, a JSON config, HDR10+ JSON or madVR measurements.",
  operands: "",
  maxOperands: 0,
  options: {
    xml: { short: "x", value: "FILE", help: "The XML to generate from." },
    "canvas-width": { value: "PIXELS", help: "The width of the video, for the level 5 of XML." },
    "canvas-height": { value: "PIXELS", help: "The height of the video, for the level 5 of XML." },
    json: { short: "j", value: "FILE", help: "The config to generate from." },
    "hdr10plus-json": { value: "FILE", help: "With --json: take the shots and level 1 from HDR10+ JSON." },
    "hdr10plus-peak-source": {
      value: "SOURCE",
      choices: PEAK_SOURCES,
      help: "Which value of the HDR10+ JSON is used as the peak. Default: histogram.",
    },
    "madvr-file": { value: "FILE", help: "With --json: take the shots and level 1 from madVR measurements." },
    "use-custom-targets": { help: "Take each frame's peak from the custom targets of the madVR file." },
    profile: { short: "p", value: "PROFILE", choices: Object.keys(BASE_LAYERS), help: "The profile. Default: 8.1." },
    "long-play-mode": { value: "BOOLEAN", choices: ["true", "false"], help: "Mark every frame as a scene cut." },
    "rpu-out": { short: "o", value: "FILE", help: "Where to write, or - for a pipe. Default: RPU_generated.bin." },
  },
  details: "Give --xml or --json. docs/dovi-configs.md lists the keys of the config.",
  async run(args): Promise<void> {
    const inputs = inputPaths(args);
    const output = args.text("rpu-out") ?? "RPU_generated.bin";
    const say = narrator([output]);
    const longPlay = args.text("long-play-mode");
    const plan = withOverrides(await (args.has("xml") ? readXml : readConfig)(args, say), {
      profile: args.text("profile") as RpuGeneratorProfile | undefined,
      longPlayMode: longPlay === undefined ? undefined : longPlay === "true",
    });
    say(`Generating metadata: Profile ${plan.profile} (${BASE_LAYERS[plan.profile]})...`);
    const frames = await withOutputs(
      [output],
      inputs,
      ([sink]) => naming(inputs[0], () => writePlan(plan, sink, showingProgress("Generating"))),
    );
    say(`Generated metadata for ${frames} frames\nDone.`);
  },
};

function inputPaths(args: Arguments): string[] {
  const given = SOURCES.filter((name) => args.has(name));
  if (!args.has("xml") && !args.has("json")) throw new UsageError("Give a config with --json, or XML with --xml.");
  if (given.length > (args.has("xml") ? 1 : 2)) {
    const [first, second] = args.has("xml") ? given : given.slice(1);
    throw new UsageError(`--${first} can't be used with --${second}.`);
  }
  const paths = given.map((name) => args.required(name));
  refuseSharedStdin(paths);
  return paths;
}

function readXml(args: Arguments, say: (line: string) => void): Promise<Plan> {
  const path = args.required("xml");
  const [width, height] = [args.integer("canvas-width", 0, 65535), args.integer("canvas-height", 0, 65535)];
  const canvas = width === undefined || height === undefined ? undefined : { width, height };
  const options = { ...showingProgress("Reading"), onWarning: warningAbout(path) };
  say("Parsing XML metadata...");
  return withInput(path, (xml) => naming(path, () => xmlPlan({ xml, canvas }, options)));
}

async function readConfig(args: Arguments, say: (line: string) => void): Promise<Plan> {
  const path = args.required("json");
  say("Reading generate config file...");
  const config = await readDocument(
    path,
    (text) =>
      checkGeneratorConfig(
        parseJson(text, { maxValues: MAX_CONFIG_VALUES, onRepeatedKey: refuseRepeatedKey }),
        warningAbout(path),
      ),
    MAX_CONFIG_SIZE,
  );
  const measured = args.text("hdr10plus-json") ?? args.text("madvr-file");
  if (measured === undefined) return await naming(path, () => configPlan(config, {}, {}));

  const isMadVr = args.has("madvr-file");
  say(isMadVr ? "Parsing madVR measurement file..." : "Parsing HDR10+ JSON file...");
  return await withInput(measured, (input) => {
    const source = isMadVr
      ? { madvr: input, useCustomTargets: args.has("use-custom-targets") }
      : { hdr10plus: input, peakSource: args.text("hdr10plus-peak-source") as Hdr10PlusPeakSource | undefined };
    return naming(measured, () => configPlan(config, source, showingProgress("Reading")));
  });
}
