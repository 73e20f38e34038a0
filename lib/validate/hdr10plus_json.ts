import { JsonSyntaxError, JsonValueError } from "../hdr10plus/json/cursor.ts";
import type { Hdr10PlusJsonFrame } from "../hdr10plus/json/frame_reader.ts";
import { DocumentReader, type Hdr10PlusJsonInfo } from "../hdr10plus/json/read.ts";
import { MessageChecker } from "../hdr10plus/message_checker.ts";
import { curveProfile, type Hdr10PlusProfile } from "../hdr10plus/profile.ts";
import { hasEllipse } from "../hdr10plus/rules/geometry.ts";
import {
  frameNumbering,
  type FrameNumbers,
  jsonSyntax,
  jsonValue,
  knownKeys,
  sceneSummary,
  statedProfile,
  withoutFrame,
} from "../hdr10plus/rules/json.ts";
import { attachedInOutputOrder } from "../hdr10plus/rules/stream.ts";
import { hashOf, SceneRuns } from "../hdr10plus/scene_runs.ts";
import { type Hdr10PlusMetadata, newHdr10PlusMetadata } from "../hdr10plus/syntax/metadata.ts";
import { st2094_40 } from "../hdr10plus/syntax/st2094_40.ts";
import { encodeHdr10Plus } from "../hdr10plus/syntax/t35.ts";
import { Tally } from "../hdr10plus/tally.ts";
import type { SidecarContext, SidecarSummary } from "../media/checker.ts";
import type { ByteSource } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";

/** Checks HDR10+ JSON by the rules of a bitstream. A finding's picture is the frame's place in the file. */
export async function checkHdr10PlusJson(source: ByteSource, context: SidecarContext): Promise<SidecarSummary> {
  const { findings } = context;
  const check = new FramesChecker(context);
  const reader = await DocumentReader.open(source, (frame) => check.frame(frame));
  reader.onFault = (error, frame) => check.fault(error, frame.offset, frame.index);
  const { info } = reader;
  try {
    check.end(await reader.read());
  } catch (error) {
    if (error instanceof JsonValueError) check.fault(error, reader.window.offset, -1);
    else if (error instanceof JsonSyntaxError) {
      findings.at(reader.window.offset, reader.inFrames ? info.frameCount : -1).check(jsonSyntax, {
        message: error.message,
      });
    } else throw error;
    findings.skip("after-damage", "the rest of the JSON", "It can't be read after the error.");
  }
  for (const key of info.misspeltKeys) findings.at(-1, key.frame).check(knownKeys, key);
  return { pictures: info.frameCount, ...check.tally.summary(findings.conformsTo("hdr10plus")) };
}

class FramesChecker {
  readonly tally: Tally;
  private readonly checker: MessageChecker;
  private readonly runs = new SceneRuns();
  private readonly before: FrameNumbers = { sceneId: -1, sceneFrameIndex: -1, sequenceFrameIndex: -1 };
  private profile: Hdr10PlusProfile | undefined;

  constructor(private readonly context: SidecarContext) {
    this.checker = new MessageChecker(context.findings);
    this.tally = new Tally(context.series);
  }

  frame(frame: Hdr10PlusJsonFrame): void {
    const { before, context: { findings, structs } } = this;
    const { index, offset, metadata } = frame;
    if (structs.inspecting) this.show(metadata, Math.max(offset, 0));
    findings.at(offset, index).check(frameNumbering, { before, frame });
    before.sceneId = frame.sceneId;
    before.sceneFrameIndex = frame.sceneFrameIndex;
    before.sequenceFrameIndex = frame.sequenceFrameIndex;
    this.checker.values(metadata);
    if (metadata.windows.length > 1) this.geometry(metadata);
    this.tally.classify(metadata);
    this.tally.record(index, metadata);
    const profile = curveProfile(metadata);
    this.profile = (this.profile ?? profile) === profile ? profile : "N/A";
    const window = metadata.windows[0];
    if (window) {
      const hash = hashOf(window.distribution_maxrgb_percentiles, hashOf(window.maxscl, window.average_maxrgb));
      this.runs.add(hash, offset, index);
    }
  }

  fault({ path, message }: JsonValueError, offset: number, index: number): void {
    const field = index < 0 ? path : withoutFrame(path);
    this.context.findings.at(offset, index).check(jsonValue, { field, message });
    this.before.sceneId = this.before.sequenceFrameIndex = -1;
  }

  end(info: Hdr10PlusJsonInfo): void {
    const { runs, profile, context: { findings } } = this;
    findings.at(runs.offset, runs.picture).check(attachedInOutputOrder, { shown: runs });
    findings.at(-1).check(sceneSummary, info);
    if (profile) findings.check(statedProfile, { stated: info.profile, found: profile });
    if (info.frameCount === 0) {
      findings.check(jsonValue, { field: "SceneInfo", message: "The list of frames is empty." });
    }
  }

  /** The fields have their positions in the payload that the frame would be coded as. */
  private show(metadata: Hdr10PlusMetadata, offset: number): void {
    const { structs } = this.context;
    let payload: Uint8Array;
    try {
      payload = encodeHdr10Plus(metadata);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return structs.show("st2094_40", offset, structuredClone(metadata));
    }
    const coded = newHdr10PlusMetadata();
    st2094_40(structs.open(payload), coded);
    structs.close("st2094_40", offset, coded);
  }

  private geometry({ windows }: Hdr10PlusMetadata): void {
    const { findings } = this.context;
    if (!windows.some(hasEllipse)) {
      return findings.skip("context-missing", "HDR10+ window geometry", "The JSON has no LocalParameters.");
    }
    findings.skip("context-missing", "HDR10+ windows against the picture", "JSON does not give the picture size.");
    this.checker.geometry(windows);
  }
}
