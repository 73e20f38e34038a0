import type { Unit } from "../../media/unit.ts";
import type { Edit } from "../edit.ts";
import type { Stage } from "../stage.ts";
import type { UnitWriter } from "../writers/writer.ts";
import { Boundaries } from "./boundaries.ts";

/** Passes the units of an HEVC stream through an edit and on to the writer as they come. No frame is held. */
export class HevcUnits implements Stage {
  private readonly at = new Boundaries();

  constructor(private readonly edit: Edit, private readonly writer: UnitWriter) {}

  get frames(): number {
    return this.at.pictures;
  }

  unit(unit: Unit): void {
    const { at, writer } = this;
    at.next(unit);
    if (at.opens) writer.beginFrame();
    const change = this.edit.unit?.(unit, at);
    if (change !== null) writer.unit(unit, at.type, change);
  }

  end(): void {}

  async drain(ended: boolean): Promise<void> {
    if (ended) await this.edit.end?.();
    await this.writer.drain(ended);
  }
}
