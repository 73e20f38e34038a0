import { isDoviT35 } from "../../dovi/syntax/t35.ts";
import { isHdr10PlusT35 } from "../../hdr10plus/syntax/t35.ts";
import type { SampleEntry } from "../../media/sample.ts";
import { InputError } from "../../rule/input_error.ts";
import type { Edit } from "../edit.ts";
import type { Frame } from "../frame.ts";
import type { StreamEdit } from "../options.ts";
import { converts } from "../rpu_pass.ts";
import type { EntryPatch } from "../writers/container.ts";
import type { UnitCounts } from "./strip.ts";

/** The BlockAddIDTypes of additions that hold an enhancement layer and its RPUs: hvcE, dvcC, dvvC and dvwC. */
const LAYER_ADDITIONS: readonly (number | undefined)[] = [0x68766345, 0x64766343, 0x64767643, 0x64767743];
/** The mapping for T.35 messages is removed if no message is left in this many frames. */
const PROBED_FRAMES = 64;

/** Drops the HDR10+ and Dolby Vision in Matroska block additions, where those in the bitstream are dropped. */
export class BlockAdditions implements Edit {
  private frames = 0;
  private dropped = false;
  private kept = false;

  /** `layerInlined` says that the frames have the units of a Dolby Vision layer in block additions. */
  constructor(
    private readonly asked: StreamEdit,
    private readonly counts: UnitCounts,
    private readonly layerInlined: boolean,
  ) {}

  undecided(): boolean {
    return this.frames < PROBED_FRAMES;
  }

  frame({ sample, index }: Frame): void {
    this.frames++;
    if (!sample?.t35 || index < 0) return;
    for (const message of sample.t35) {
      if (!this.drops(message)) this.kept = true;
      else {
        this.dropped = true;
        this.counts[isHdr10PlusT35(message) ? "hdr10PlusRemoved" : "rpus"]++;
      }
    }
  }

  entry({ matroska }: SampleEntry): EntryPatch | undefined {
    return matroska?.announcesT35 && this.dropped && !this.kept ? { dropsT35Mapping: true } : undefined;
  }

  dropsAddition(bytes: Uint8Array, type: number | undefined): boolean {
    return LAYER_ADDITIONS.includes(type) ? this.layerInlined : this.drops(bytes);
  }

  private drops(message: Uint8Array): boolean {
    if (isHdr10PlusT35(message)) return this.asked.dropHdr10Plus === true;
    if (!isDoviT35(message, 0, message.length)) return false;
    if (converts(this.asked.conversion)) throw inAdditions();
    return this.asked.dropRpus === true;
  }
}

function inAdditions(): InputError {
  return new InputError(
    "The RPUs are T.35 messages in Matroska block additions. " +
      '"dovi remove" can remove them, but they can\'t be converted.',
    { code: "block-additions" },
  );
}
