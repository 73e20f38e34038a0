import { UNSPECIFIED } from "../hdr10/rules/signalling.ts";
import type { Picture } from "../media/picture.ts";
import type { Sample, SampleEntry } from "../media/sample.ts";
import type { Unit } from "../media/unit.ts";
import type { VideoFormat } from "../media/video_format.ts";
import type { TrackContext, TrackObserver } from "../validate/observer.ts";
import type { StreamReport } from "../validate/report.ts";
import { ClaimReader, type Claims } from "./claims.ts";
import { type CodedPicture, type DecodePlan, DecodeRun } from "./decode_run.ts";
import { BEFORE_RANDOM_ACCESS, DecodeTally, ENCRYPTED, type Omission, unsupported } from "./decode_tally.ts";
import { type Frame, sideOfRange, type TimeRange } from "./frame.ts";
import { canMeasure, FrameMeter } from "./meter/frame_meter.ts";
import type { Signal } from "./meter/signal.ts";
import { Av1Packer } from "./packets/av1.ts";
import { HevcPacker } from "./packets/hevc.ts";
import type { Packer } from "./packets/packer.ts";
import { Timeline } from "./timeline.ts";

export interface TrackPlan extends DecodePlan {
  range?: TimeRange;
  /** Sees each picture before it is decoded, and gives the signal to take it for. It may throw. */
  signalOf?(stated: Signal, claims: Claims): Signal;
}

interface Pending extends CodedPicture {
  claims: Claims;
  /** The pictures that follow it in decoding order and are never output, as its RASL pictures may be. */
  unseen: number;
}

/** Ends the decoder's run, where the pictures that follow can't be decoded. */
const BREAK = undefined;
const [BATCH_BYTES, BATCH_PICTURES] = [1 << 20, 1024];
/** How much is held back while the start of a time range is looked for. With more, decoding starts early. */
const MAX_HELD_BYTES = 64 << 20;

/**
 * Passes the pictures of a track through a decoder, and gives each to `onFrame` in output order, with its metadata.
 * Pictures are paired by the number of their packet, so one that the decoder drops shifts no other.
 */
export class TrackDecoder implements TrackObserver {
  readonly tally: DecodeTally;
  /** The end of the time range has been reached. */
  pastRange = false;
  /** Known once the track has ended. */
  stream: StreamReport | undefined;
  private readonly packer: Packer;
  private readonly claims = new ClaimReader();
  private readonly meter = new FrameMeter();
  private readonly timeline = new Timeline();
  private readonly pending = new WeakMap<Picture, Pending>();
  /** In decoding order. */
  private toDecode: (Pending | typeof BREAK)[] = [];
  private heldBytes = 0;
  /** In output order. */
  private readonly toShow: { picture: Pending; shown: boolean }[] = [];
  private run: DecodeRun | undefined;
  private entry: SampleEntry | undefined;
  private additions: Sample["t35"];
  private lastOutput: Pending | undefined;
  private canDecode = false;
  private holdsBack: boolean;
  private frames = 0;
  private entries = 0;

  constructor(
    private readonly context: TrackContext,
    private readonly plan: TrackPlan,
    private readonly onFrame: (frame: Frame) => void,
  ) {
    const { checker } = context;
    this.packer = checker.codec === "hevc" ? new HevcPacker(checker) : new Av1Packer();
    this.tally = new DecodeTally(context.findings, plan.checksHashes);
    this.holdsBack = (plan.range?.start ?? 0) > 0;
  }

  /** The entries that an extracted metadata file has, so far. */
  get entryCount(): number {
    return this.entries;
  }

  configure(entry: SampleEntry): void {
    this.entry = entry;
  }

  beginSample({ t35 }: Sample): void {
    this.additions = t35;
  }

  unit(unit: Unit): void {
    if (!this.pastRange) this.packer.unit(unit);
  }

  picture(picture: Picture): void {
    if (this.pastRange) return;
    const { index, offset, format, randomAccess, startsSequence, output } = picture;
    const omission = this.omission(picture);
    if (omission && this.canDecode) this.toDecode.push(BREAK);
    this.canDecode = !omission;
    if (omission && output && !this.holdsBack) this.tally.omit(index, omission);
    if (format) {
      const claims = this.claims.read(picture, this.entry, this.additions);
      const stated = statedSignal(format, this.entry);
      const signal = this.plan.signalOf?.(stated, claims) ?? stated;
      const packet = omission ? undefined : this.packer.pack(picture);
      const pending: Pending = {
        ...{ index, offset, format, signal, randomAccess, startsSequence, output, claims, packet },
        ...{ hash: packet?.hash, wrongPlane: undefined, fault: undefined, summary: undefined },
        ...{ wanted: true, time: 0, settled: !packet, unseen: 0 },
      };
      this.pending.set(picture, pending);
      if (packet) this.toDecode.push(pending);
      this.heldBytes += packet?.bytes.length ?? 0;
      if (output) this.lastOutput = pending;
      else if (this.lastOutput) this.lastOutput.unseen++;
    }
    this.packer.clear();
  }

  output(source: Picture): void {
    const picture = this.pending.get(source);
    if (!picture) return;
    const { range } = this.plan;
    const side = range ? sideOfRange(picture.time = this.timeline.next(source), range) : 0;
    picture.wanted = side === 0;
    if (side > 0) this.pastRange = true;
    if (side >= 0) this.holdsBack = false;
    else if (this.holdsBack && picture.randomAccess) this.dropBefore(picture);
    this.toShow.push({ picture, shown: source.times?.shown !== false });
  }

  end(stream: StreamReport): void {
    this.stream = stream;
  }

  /** Sends the pictures that have gathered. It waits while the decoder is behind. */
  async drain(): Promise<void> {
    if (this.heldBytes > MAX_HELD_BYTES) this.holdsBack = false;
    if (!this.holdsBack) await this.send();
    this.show();
  }

  /** Decodes the rest, once the track has ended. */
  async finish(): Promise<void> {
    if (this.holdsBack) this.dropBefore(undefined);
    await this.send();
    await this.endRun();
    this.show();
    this.tally.end();
  }

  async abort(): Promise<void> {
    await this.run?.abort();
  }

  private omission({ format, randomAccess }: Picture): Omission | undefined {
    if (this.packer.encrypted) return ENCRYPTED;
    const tool = format && !canMeasure(format)
      ? `a size of ${format.width}×${format.height}`
      : this.packer.unsupportedTool();
    if (tool) return unsupported(tool);
    return format && (this.canDecode || randomAccess) ? undefined : BEFORE_RANDOM_ACCESS;
  }

  private dropBefore(picture: Pending | undefined): void {
    const count = picture ? Math.max(0, this.toDecode.indexOf(picture)) : this.toDecode.length;
    for (const dropped of this.toDecode.splice(0, count)) {
      if (!dropped) continue;
      this.heldBytes -= dropped.packet!.bytes.length;
      dropped.packet = undefined;
      dropped.settled = true;
    }
  }

  private async send(): Promise<void> {
    const pictures = this.toDecode;
    [this.toDecode, this.heldBytes] = [[], 0];
    for (let at = 0; at < pictures.length;) {
      const first = pictures[at];
      if (!first || !this.run?.takes(first)) await this.endRun();
      if (!first) {
        at++;
        continue;
      }
      const run = this.run ?? await this.startRun(first);
      const batch: Pending[] = [];
      for (let bytes = 0, next; bytes < BATCH_BYTES && batch.length < BATCH_PICTURES; at++) {
        if (!(next = pictures[at]) || !run.takes(next)) break;
        batch.push(next);
        bytes += next.packet!.bytes.length;
      }
      await run.send(batch);
      this.show();
    }
  }

  private async startRun(first: Pending): Promise<DecodeRun> {
    const run = this.run = new DecodeRun(first, this.plan, this.meter, (picture) => {
      this.tally.settle(picture);
      picture.settled = true;
    });
    const { codec, findings } = this.context;
    await run.start(codec, (why) => findings.skip("lenient-decoder", "damage that the decoder passes over", why));
    return run;
  }

  private async endRun(): Promise<void> {
    await this.run?.finish();
    this.run = undefined;
  }

  private show(): void {
    const waiting = this.toShow.findIndex(({ picture }) => !picture.settled);
    for (const { picture, shown } of this.toShow.splice(0, waiting < 0 ? Infinity : waiting)) {
      const { index, offset, format, signal, claims, wanted } = picture;
      this.entries += picture.unseen;
      const [number, entry, summary] = [this.frames++, this.entries++, wanted ? picture.summary : undefined];
      this.onFrame({ index, offset, number, entry, shown, wanted, format, signal, claims, summary });
    }
  }
}

/** What the bitstream says, or else the container. */
function statedSignal({ colour, preferredTransfer }: VideoFormat, entry: SampleEntry | undefined): Signal {
  const isSilent = colour.transfer === UNSPECIFIED && colour.matrix === UNSPECIFIED;
  const { transfer = colour.transfer, matrix = colour.matrix, fullRange } = (isSilent && entry?.colour) || colour;
  return { transfer: preferredTransfer ?? transfer, matrix, fullRange: colour.fullRange || fullRange === true };
}
