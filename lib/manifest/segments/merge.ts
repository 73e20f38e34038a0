// Makes one report of the stretches of a rendition.
import { type Series, SeriesRecorder } from "../../media/series.ts";
import type { Finding } from "../../rule/findings.ts";
import type { ProfileVerdict } from "../../rule/profile.ts";
import type { StreamReport, ValidationReport } from "../../validate/report.ts";
import { decimals } from "../words.ts";
import type { Measured } from "./measured.ts";

const MAX_CHANGES = 200;
const MAX_PROFILES = 32;
const MAX_NOT_CHECKED = 64;

/** A series over several stretches. Each of its three columns has a recorder of its own. */
type JoinedSeries = Record<"min" | "mean" | "max", SeriesRecorder>;

export class StretchMerger {
  /** A stream for each codec, and for each further track of it. */
  private readonly streams = new Map<string, StreamReport>();
  private readonly findings = new Map<string, Finding>();
  private readonly series = new Map<StreamReport, Map<string, JoinedSeries>>();
  /** The pictures of the main track so far. */
  pictures = 0;

  constructor(private readonly measured: Measured) {}

  /** Takes the report of the next stretch, whose places are already those in its files. */
  add({ streams, findings, notChecked }: ValidationReport): void {
    const { measured, pictures: before } = this;
    const rendition = measured.rendition.name;
    for (const finding of findings) {
      const key = [finding.rule, finding.field, finding.at.track].join("\n");
      const known = this.findings.get(key);
      if (known) known.count += finding.count;
      else {
        if (finding.at.picture !== undefined) finding.at.picture += before;
        finding.at.rendition = rendition;
        this.findings.set(key, finding);
        measured.findings.push(finding);
      }
    }
    for (const entry of notChecked) {
      const isNew = !measured.notChecked.some(({ what }) => what === entry.what);
      if (isNew && measured.notChecked.length < MAX_NOT_CHECKED) {
        measured.notChecked.push({ ...entry, renditions: [rendition] });
      }
    }
    streams.forEach((stream, i) => {
      for (const change of stream.changes ?? []) change.picture += before;
      const key = `${stream.codec} ${i}`;
      const known = this.streams.get(key);
      if (known) return this.extend(known, stream);
      this.streams.set(key, { ...stream, rendition, profiles: stream.profiles.map((verdict) => ({ ...verdict })) });
      measured.streams.push(this.streams.get(key)!);
    });
    this.pictures += streams[0]?.pictures ?? 0;
  }

  end(): void {
    for (const [stream, joined] of this.series) {
      stream.series = [...joined.values()].flatMap(({ min, mean, max }) =>
        mean.finish().map((series) => ({ ...series, min: min.finish()[0].min, max: max.finish()[0].max }))
      );
    }
  }

  private extend(whole: StreamReport, part: StreamReport): void {
    if (whole.series && !this.series.has(whole)) this.record(whole, whole.series, 0);
    if (part.series) this.record(whole, part.series, whole.pictures);
    const [first, second] = [whole.duration ?? 0, part.duration ?? 0];
    const mean = (a = 0, b = 0): number => (a * first + b * second) / (first + second);
    if (second > 0) {
      whole.meanFrameRate = decimals(mean(whole.meanFrameRate, part.meanFrameRate));
      whole.highestFrameRate = Math.max(whole.highestFrameRate ?? 0, part.highestFrameRate ?? 0);
      whole.bitRate = Math.round(mean(whole.bitRate, part.bitRate));
      whole.duration = Number((first + second).toFixed(6));
    }
    whole.pictures += part.pictures;
    if (part.picturesNotShown) whole.picturesNotShown = (whole.picturesNotShown ?? 0) + part.picturesNotShown;
    if (whole.pixels && part.pixels) {
      for (const key of ["decoded", "damaged", "hashesMatched"] as const) whole.pixels[key] += part.pixels[key];
      for (const key of ["maxCLL", "maxFALL"] as const) {
        if (part.pixels[key] !== undefined) whole.pixels[key] = Math.max(whole.pixels[key] ?? 0, part.pixels[key]);
      }
    }
    whole.video ??= part.video;
    whole.codecString ??= part.codecString;
    whole.hdr = [...new Set([...whole.hdr, ...part.hdr])].slice(0, MAX_PROFILES);
    if (part.changes) whole.changes = [...whole.changes ?? [], ...part.changes].slice(0, MAX_CHANGES);
    for (const verdict of part.profiles) addVerdict(whole.profiles, verdict);
  }

  private record(stream: StreamReport, all: readonly Series[], first: number): void {
    if (!this.series.has(stream)) this.series.set(stream, new Map());
    const joined = this.series.get(stream)!;
    for (const series of all) {
      const recorder = (): SeriesRecorder => new SeriesRecorder(series.id, series.label, series.unit);
      if (!joined.has(series.id)) joined.set(series.id, { min: recorder(), mean: recorder(), max: recorder() });
      for (const column of ["min", "mean", "max"] as const) {
        series[column].forEach((value, k) =>
          value !== null && joined.get(series.id)![column].add(first + k * series.step, value)
        );
      }
    }
  }
}

function addVerdict(verdicts: ProfileVerdict[], verdict: ProfileVerdict): void {
  const keys = ["standard", "profile", "tier", "level", "operatingPoint"] as const;
  const known = verdicts.find((other) => keys.every((key) => other[key] === verdict[key]));
  if (!known) return void (verdicts.length < MAX_PROFILES && verdicts.push({ ...verdict }));
  if (verdict.unchecked) return;
  known.conforms = (known.conforms || known.unchecked === true) && verdict.conforms;
  delete known.unchecked;
  if (verdict.tolerated) known.tolerated = [...new Set([...known.tolerated ?? [], ...verdict.tolerated])].sort();
  if (Number(verdict.lowestLevel) > Number(known.lowestLevel ?? 0)) known.lowestLevel = verdict.lowestLevel;
}
