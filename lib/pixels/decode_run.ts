import type { Codec } from "../media/unit.ts";
import type { VideoFormat } from "../media/video_format.ts";
import { InputError } from "../rule/input_error.ts";
import type { DecodeJob, Decoder, DecodeSession, PictureLayout } from "./decoder.ts";
import type { Place } from "./frame.ts";
import type { ActiveArea } from "./meter/bars.ts";
import { type FrameMeter, type FrameSummary, windowOf } from "./meter/frame_meter.ts";
import type { Signal } from "./meter/signal.ts";
import type { Packet } from "./packets/packer.ts";
import { firstWrongPlane, type PictureHash } from "./picture_hash.ts";

/** A picture on its way through the decoder. */
export interface CodedPicture extends Place {
  format: VideoFormat;
  signal: Signal;
  randomAccess: boolean;
  startsSequence: boolean;
  /** False if it need not come out. */
  output: boolean;
  /** False once it is known to be outside the time range. */
  wanted: boolean;
  /** With a time range: its time in seconds, once that is known. */
  time: number;
  /** Undefined once it has gone to the decoder. */
  packet: Packet | undefined;
  hash: PictureHash | undefined;
  /** The first colour component that fails its hash; -1 if all match. Undefined if they were not compared. */
  wrongPlane: number | undefined;
  /** Why it didn't decode. */
  fault: string | undefined;
  summary: FrameSummary | undefined;
  /** Nothing more will be learned of it. */
  settled: boolean;
}

/** How the pictures of a track are to be measured. */
export interface DecodePlan {
  decoder: Decoder;
  /** Measure every pixel, and not a grid of them. */
  everyPixel: boolean;
  checksHashes: boolean;
  thorough?: boolean;
  /** Measure only this part. */
  area?: ActiveArea;
  /** Told of each picture that comes out. */
  onPicture?(picture: CodedPicture): void;
}

/** A picture is settled once one that was sent this much later has come out. Its faults have arrived by then. */
const SETTLED_AFTER = 256;
/** More than fit in the pipes and queues of a decoder. It bounds memory where nothing comes out. */
const MAX_IN_FLIGHT = 16384;

/**
 * The grid of a picture that is measured where not every pixel is. Moving whole pictures out of a decoder takes about
 * as long as decoding them. Rows stay closer than columns, since most bars are at the top and bottom.
 */
export function sampleSteps({ width, height }: PictureLayout): { across: number; down: number } {
  return {
    across: width > 4096 ? 16 : width > 1280 ? 8 : width > 640 ? 4 : width > 320 ? 2 : 1,
    down: height > 720 ? 4 : height > 360 ? 2 : 1,
  };
}

/** One job of the decoder: pictures of one format, from a random access point on. */
export class DecodeRun {
  private session!: DecodeSession;
  private readonly layout: PictureLayout;
  private readonly uncropped: boolean;
  private readonly shape: string;
  /** By packet number, from `oldest` on. */
  private readonly inFlight = new Map<number, CodedPicture>();
  private oldest = 0;
  private sent = 0;
  private decoded = 0;
  private hasFault = false;
  /** The first fault that the decoder couldn't place, with the last packet that had come out by then. */
  private looseFault: { reason: string; after: number; blamed: boolean } | undefined;
  private latest = -1;

  /** `onSettled` is called for each picture, in decoding order. */
  constructor(
    first: CodedPicture,
    private readonly plan: DecodePlan,
    private readonly meter: FrameMeter,
    private readonly onSettled: (picture: CodedPicture) => void,
  ) {
    const { format, signal, hash, packet } = first;
    const { width, height, bitDepth, chroma } = format;
    const { across, down } = plan.everyPixel ? { across: 1, down: 1 } : sampleSteps(format);
    const coded = plan.checksHashes && hash ? packet!.coded : undefined;
    this.uncropped = coded !== undefined;
    this.shape = shapeOf(first);
    if (coded) this.layout = { width: coded.width, height: coded.height, bitDepth, chroma };
    else if (across * down === 1) this.layout = { width, height, bitDepth, chroma };
    else {
      const [columns, rows] = [Math.ceil(width / across), Math.ceil(height / down)];
      this.layout = { width: columns, height: rows, bitDepth, chroma: chroma === "4:0:0" ? chroma : "4:4:4" };
    }
    meter.configure(this.layout, signal, coded ? { ...coded, width, height } : windowOf(this.layout, plan.area));
  }

  async start(codec: Codec, onBlindSpot: DecodeJob["onBlindSpot"]): Promise<void> {
    this.session = await this.plan.decoder.start({
      codec,
      layout: this.layout,
      uncropped: this.uncropped,
      thorough: this.plan.thorough === true,
      onBlindSpot,
      buffer: this.meter.picture,
      onPicture: (packet, planes) => this.takePicture(packet, planes),
      onFault: (packet, reason) => this.takeFault(packet, reason),
    });
  }

  /** Whether a picture can go on in this run. Another can start only where no earlier picture is needed. */
  takes(picture: CodedPicture): boolean {
    if (!picture.startsSequence) return true;
    return shapeOf(picture) === this.shape && (this.uncropped || !this.plan.checksHashes || !picture.hash);
  }

  async send(pictures: readonly CodedPicture[]): Promise<void> {
    const packets = pictures.map((picture) => {
      const { bytes } = picture.packet!;
      // A format that changes inside a sequence is converted by the decoder, so no hash could match.
      if (picture.hash && this.uncropped && shapeOf(picture) !== this.shape) picture.hash = undefined;
      picture.packet = undefined;
      this.inFlight.set(this.sent++, picture);
      return bytes;
    });
    await this.session.write(packets);
    this.settleBefore(this.sent - MAX_IN_FLIGHT);
  }

  async finish(): Promise<void> {
    await this.session.finish();
    const waiting = [...this.inFlight.values()];
    if (this.decoded === 0 && !this.hasFault && waiting.some(({ output }) => output)) {
      throw new InputError("The decoder returned no picture and no error.", { code: "decoder-failed" });
    }
    const { looseFault: fault } = this;
    if (fault && !fault.blamed && !waiting.some(isMissing)) {
      const next = this.inFlight.get(fault.after + 1) ?? waiting.at(-1);
      if (next) next.fault ??= `${fault.reason} (the decoder doesn't say where, so it may be another picture)`;
    }
    this.settleBefore(this.sent);
  }

  async abort(): Promise<void> {
    await this.session?.abort();
  }

  private takePicture(packet: number, planes: Uint8Array): void {
    const { meter } = this;
    const picture = this.inFlight.get(packet);
    this.decoded++;
    if (!picture) return;
    if (planes.length !== meter.picture.length) {
      const message = `The decoder gave a picture of ${planes.length} bytes, and not of ${meter.picture.length}.`;
      throw new InputError(message, { code: "decoder-failed" });
    }
    if (planes !== meter.picture) meter.picture.set(planes);
    if (this.uncropped && picture.hash) picture.wrongPlane = firstWrongPlane(picture.hash, meter.picture, this.layout);
    if (picture.wanted) picture.summary = meter.measure();
    this.latest = Math.max(this.latest, packet);
    this.plan.onPicture?.(picture);
    this.settleBefore(packet - SETTLED_AFTER);
  }

  private takeFault(packet: number | undefined, reason: string): void {
    this.hasFault = true;
    const picture = packet === undefined ? undefined : this.inFlight.get(packet);
    if (picture) picture.fault ??= reason;
    else this.looseFault ??= { reason, after: this.latest, blamed: false };
  }

  private settleBefore(end: number): void {
    for (const { inFlight, looseFault } = this; this.oldest < end; this.oldest++) {
      const picture = inFlight.get(this.oldest)!;
      inFlight.delete(this.oldest);
      if (looseFault && isMissing(picture)) {
        picture.fault ??= looseFault.reason;
        looseFault.blamed = true;
      }
      this.onSettled(picture);
    }
  }
}

function isMissing({ output, wanted, summary }: CodedPicture): boolean {
  return output && wanted && !summary;
}

/** All that a run is set up for. */
function shapeOf({ format: { width, height, bitDepth, chroma }, signal, packet }: CodedPicture): string {
  return JSON.stringify([width, height, bitDepth, chroma, signal, packet?.coded]);
}
