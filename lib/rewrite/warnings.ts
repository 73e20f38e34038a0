import { InputError } from "../rule/input_error.ts";

/** Passes on the first warning of each kind, and in the end how often it applied. Every frame may have the same fault. */
export class Warnings {
  private readonly kinds = new Map<string, number>();

  constructor(
    private readonly listener: ((message: string) => void) | undefined,
    private readonly replacesInput: boolean = false,
  ) {}

  /** The output will look wrong, and can't be turned back. That is refused if the input would be gone too. */
  harm(message: string): void {
    if (!this.replacesInput) return this.say(message);
    throw new InputError(`${message} The input was not replaced. To do this anyway, write a new file with -o.`, {
      code: "harmful",
    });
  }

  say(message: string): void {
    this.listener?.(message);
  }

  /** `kind` completes the sentence "In all, 12 ...". */
  repeated(kind: string, describe: () => string): void {
    const count = this.kinds.get(kind) ?? 0;
    this.kinds.set(kind, count + 1);
    if (count === 0) this.say(describe());
  }

  /** A frame has more than one RPU or HDR10+ message, and only one is kept. The first sentence is dovi_tool's. */
  extra(kind: "rpu" | "hdr10plus", frame: number): void {
    const [plural, one] = kind === "rpu" ? ["RPUs", "RPU NALU"] : ["HDR10+ messages", "HDR10+ message"];
    this.repeated(`extra ${plural} were discarded`, () => `Unexpected ${one} found for frame ${frame}. Discarding.`);
  }

  sumUp(): void {
    for (const [kind, count] of this.kinds) if (count > 1) this.say(`In all, ${count} ${kind}.`);
    this.kinds.clear();
  }
}
