import { Nal } from "../../hevc/syntax/nal.ts";
import type { Input } from "../../media/source.ts";
import { MAX_UNIT_SIZE } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import type { Edit } from "../edit.ts";
import type { Frame, FrameUnit } from "../frame.ts";
import { copyBytes } from "../frame_store.ts";
import { inPart } from "../part_error.ts";
import { requireHevc, rewrite } from "../rewrite.ts";
import type { Warnings } from "../warnings.ts";

const NAL_HEADER_SIZE = 2;

/** A Dolby Vision enhancement layer with its RPUs, as a stream of its own. */
export interface LayerSource {
  input: Input;
  track: number | undefined;
  /** What happens to its units first. */
  edit: Edit;
  /** Take only its RPUs. */
  discard: boolean;
  /** It is a file of its own, which an error must name. */
  separate: boolean;
  /** Is given the pictures of both layers at the end. */
  judge(frames: number, layerFrames: number): void;
}

/** Adds the units of an enhancement layer to the frames of its base layer, picture for picture in decoding order. */
export class LayerMerge implements Edit {
  private readonly reading: PausedReading;
  /** The layer's frames from its last chunk. Their bytes last until the reading is resumed. */
  private readonly ready: Frame[] = [];
  private taken = 0;
  private frames = 0;
  private layerFrames = 0;

  constructor(private readonly layer: LayerSource, warnings: Warnings) {
    const write = (frame: Frame): void => {
      if (frame.index < 0) return;
      this.ready.push(frame);
      this.layerFrames++;
    };
    this.reading = new PausedReading((drain) =>
      rewrite(layer.input, {
        options: { track: layer.track },
        warnings,
        needs: { wholeUnits: !layer.discard },
        edit: (video) => (requireHevc(video), layer.edit),
        writer: () => ({ empty: false, write, drain }),
      }).catch((error) => Promise.reject(layer.separate ? inPart("enhancement", error) : error))
    );
  }

  frame(frame: Frame): Promise<void> | void {
    if (frame.index < 0) return;
    this.frames++;
    if (this.taken < this.ready.length) return this.merge(frame, this.ready[this.taken++]);
    return this.readOn().then((more) => more ? this.merge(frame, this.ready[this.taken++]) : undefined);
  }

  async end(): Promise<void> {
    if (this.frames === 0) throw new InputError("The base layer has no pictures, so there is nothing to write.");
    // The rest is read only to be counted.
    while (await this.readOn());
    this.layer.judge(this.frames, this.layerFrames);
  }

  /** Replaces `ready` with the next frames. Returns false if there are none. */
  private async readOn(): Promise<boolean> {
    this.ready.length = this.taken = 0;
    while (this.ready.length === 0 && await this.reading.resume());
    return this.ready.length > 0;
  }

  private merge(frame: Frame, { units }: Frame): void {
    // An RPU that was injected stays the last unit.
    const injected = frame.units.at(-1)?.type === Nal.RPU ? frame.units.pop() : undefined;
    for (const unit of units) {
      if (unit.size > 0 && (unit.type === Nal.RPU || !this.layer.discard)) frame.units.push(carried(unit, frame));
    }
    if (injected) frame.units.push(injected);
  }
}

/** A copy for `frame`, with the zeros after it. Each unit but an RPU gets the header of an enhancement layer unit. */
function carried({ type, bytes, start, end, offset, trailingZeros }: FrameUnit, frame: Frame): FrameUnit {
  const header = type === Nal.RPU ? 0 : NAL_HEADER_SIZE;
  const zeros = offset < 0 ? 0 : trailingZeros;
  if (zeros > MAX_UNIT_SIZE) {
    throw new InputError(`The zeros after byte ${offset} exceed the limit of ${MAX_UNIT_SIZE >> 20} MiB.`);
  }
  const copy = frame.newUnit(header ? Nal.ENHANCEMENT : Nal.RPU, header + end - start + zeros);
  if (header) {
    copy.bytes[copy.start] = Nal.ENHANCEMENT << 1;
    copy.bytes[copy.start + 1] = 1;
  }
  copyBytes(bytes, start, end, copy.bytes, copy.start + header);
  if (zeros > 0) copy.bytes.fill(0, copy.end - zeros, copy.end);
  return copy;
}

/** Runs the reading of the enhancement layer chunk by chunk, since a demuxer can't be pulled from. */
class PausedReading {
  private proceed: () => void;
  private report: { resolve(more: boolean): void; reject(error: unknown): void } | undefined;
  private ended = false;

  constructor(read: (pause: () => Promise<void>) => Promise<unknown>) {
    const pause = (): Promise<void> => {
      this.report!.resolve(true);
      return new Promise((resolve) => this.proceed = resolve);
    };
    this.proceed = () => {
      read(pause).then(() => {
        this.ended = true;
        this.report!.resolve(false);
      }, (error) => this.report!.reject(error));
    };
  }

  /** Reads on to the next pause. Gives false at the end. */
  resume(): Promise<boolean> {
    if (this.ended) return Promise.resolve(false);
    return new Promise((resolve, reject) => {
      this.report = { resolve, reject };
      this.proceed();
    });
  }
}
