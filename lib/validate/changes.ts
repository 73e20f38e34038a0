// Finds where a track stops being what its first picture says.
import { MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../media/colour_names.ts";
import type { Picture } from "../media/picture.ts";
import type { Chromaticity, ContentLight, MasteringDisplay } from "../media/static_hdr.ts";
import type { VideoFormat } from "../media/video_format.ts";
import type { Findings } from "../rule/findings.ts";
import type { Rule, Violation } from "../rule/rule.ts";
import type { TrackObserver } from "./observer.ts";
import type { StreamChange, StreamReport } from "./report.ts";
import { colourChange, formatChange, staticMetadataChange } from "./stream_rules.ts";

/** Later changes still count in their findings. */
const MAX_LISTED_CHANGES = 200;
const NONE = "none";

type Property = readonly [name: string, rule: Rule<Violation>, value: (format: VideoFormat) => string];

const named = (names: Readonly<Record<number, string>>, code: number): string =>
  `${names[code] ?? "reserved"} (${code})`;

const FORMAT_PROPERTIES: readonly Property[] = [
  ["picture size", formatChange, ({ width, height }) => `${width}×${height}`],
  [
    "sample shape",
    formatChange,
    ({ sampleAspect: sar }) => sar && sar.num !== sar.den ? `${sar.num}:${sar.den}` : "1:1",
  ],
  ["bit depth", formatChange, ({ bitDepth }) => `${bitDepth}`],
  ["chroma format", formatChange, ({ chroma }) => chroma],
  ["set of primaries", colourChange, ({ colour }) => named(PRIMARIES_NAMES, colour.primaries)],
  ["transfer", colourChange, (format) => named(TRANSFER_NAMES, format.preferredTransfer ?? format.colour.transfer)],
  ["matrix", colourChange, ({ colour }) => named(MATRIX_NAMES, colour.matrix)],
  ["range", colourChange, ({ colour }) => colour.fullRange ? "full" : "limited"],
];

/** Lists each change of format, colour or static metadata, and reports the first of each kind. */
export class ChangeWatch implements TrackObserver {
  private readonly changes: StreamChange[] = [];
  private readonly values = new Map<string, string>();
  private format: VideoFormat | undefined;
  private display: MasteringDisplay | undefined;
  private light: ContentLight | undefined;

  constructor(private readonly findings: Findings) {}

  picture(picture: Picture): void {
    const { format, masteringDisplay, contentLight } = picture;
    if (!format || (format === this.format && masteringDisplay === this.display && contentLight === this.light)) return;
    const first = this.format === undefined;
    const transfer = this.values.get("transfer");
    for (const [name, rule, value] of FORMAT_PROPERTIES) this.note(name, value(format), rule, picture);
    [this.format, this.display, this.light] = [format, masteringDisplay, contentLight];

    // The HDR10 rules report metadata that comes late, changes inside a sequence, or is missing from a later one.
    const rule = picture.randomAccess ? staticMetadataChange : undefined;
    const absenceCounts = first || transfer !== this.values.get("transfer");
    const [display, light] = [displayText(masteringDisplay), lightText(contentLight)];
    if (masteringDisplay || absenceCounts) this.note("mastering display", display, rule, picture);
    if (contentLight || absenceCounts) this.note("content light level", light, rule, picture);
  }

  end(stream: StreamReport): void {
    if (this.changes.length > 0) stream.changes = this.changes;
  }

  private note(what: string, to: string, rule: Rule<Violation> | undefined, { offset, index }: Picture): void {
    const from = this.values.get(what) ?? to;
    this.values.set(what, to);
    if (from === to) return;
    if (this.changes.length < MAX_LISTED_CHANGES) this.changes.push({ picture: index, byte: offset, what, from, to });
    const message = `The ${what} changes from ${from} to ${to}.`;
    if (rule) this.findings.at(offset, index).check(rule, { field: what, actual: to, message });
  }
}

function displayText(display: MasteringDisplay | undefined): string {
  if (!display) return NONE;
  const { red, green, blue, white, minLuminance, maxLuminance } = display;
  const round = (value: number): number => Number(value.toFixed(4));
  const point = ({ x, y }: Chromaticity): string => `(${round(x)}, ${round(y)})`;
  return `${round(minLuminance)}-${round(maxLuminance)} cd/m² with ` +
    `R${point(red)} G${point(green)} B${point(blue)} WP${point(white)}`;
}

function lightText(light: ContentLight | undefined): string {
  return light ? `MaxCLL ${light.maxCll} and MaxFALL ${light.maxFall}` : NONE;
}
