import type { Picture } from "../../media/picture.ts";
import type { Sample, SampleEntry } from "../../media/sample.ts";
import type { ContentLight, MasteringDisplay } from "../../media/static_hdr.ts";
import type { Unit } from "../../media/unit.ts";
import type { VideoFormat } from "../../media/video_format.ts";
import type { TrackContext, TrackObserver } from "../observer.ts";
import type { StreamReport } from "../report.ts";
import { dolbyCodecString } from "../supplemental_codecs.ts";
import { BlockAdditions } from "./block_additions.ts";
import type { CodecCarriage } from "./codec_carriage.ts";
import { av1Track } from "./rules/av1_mp4.ts";
import { noSyncSample, syncSampleUnmarked } from "./rules/sync.ts";

/** Compares what a container says about a track with what its bitstream holds. */
export async function observeCarriage(context: TrackContext): Promise<TrackObserver> {
  const { checker } = context;
  const codec = checker.codec === "hevc"
    ? new (await import("./hevc.ts")).HevcCarriage(context, checker)
    : new (await import("./av1.ts")).Av1Carriage(context);
  return new Carriage(context, codec);
}

class Carriage implements TrackObserver {
  private readonly context: TrackContext;
  private readonly codec: CodecCarriage;
  private firstEntry: SampleEntry | undefined;
  private entry: SampleEntry | undefined;
  private additions: BlockAdditions | undefined;
  private readonly current: { sample: Sample; startsAfresh: boolean } = {
    sample: { offset: 0, size: 0 },
    startsAfresh: false,
  };
  /** The index of the sample's first picture; -1 before it. */
  private firstPicture = -1;
  private readonly counts = { samples: 0, syncSamples: 0 };
  /** What was last compared with the entry. Each object changes only when its values do. */
  private format: VideoFormat | undefined;
  private display: MasteringDisplay | undefined;
  private light: ContentLight | undefined;
  private anyFormat = false;
  private anyEncrypted = false;
  private anySkipped = false;

  constructor(context: TrackContext, codec: CodecCarriage) {
    this.context = context;
    this.codec = codec;
  }

  configure(entry: SampleEntry): void {
    this.codec.endEntry();
    this.firstEntry ??= entry;
    this.entry = entry;
    this.format = this.display = this.light = undefined;
    if (entry.matroska?.announcesT35) this.additions ??= new BlockAdditions(this.context);
    this.additions?.configure(entry);
    this.context.findings.at(entry.offset);
    if (entry.mp4) this.context.findings.check(av1Track, entry.mp4);
    this.codec.configure(entry);
  }

  beginSample(sample: Sample): void {
    this.current.sample = sample;
    this.firstPicture = -1;
    this.counts.samples++;
    if (sample.sync) this.counts.syncSamples++;
    if (sample.t35?.length && !this.additions) {
      (this.additions = new BlockAdditions(this.context)).configure(this.entry!);
    }
    this.codec.beginSample(sample);
  }

  unit(unit: Unit): void {
    const { findings, codec } = this.context;
    findings.byte = unit.offset;
    if (unit.encrypted && !this.anyEncrypted) {
      this.anyEncrypted = true;
      findings.skip("encrypted", "encrypted picture data", "Only the unencrypted headers and metadata were checked.");
    } else if (!this.anySkipped && unit.end - unit.start < unit.size && !unit.encrypted && !unit.inByteStream) {
      this.anySkipped = true;
      if (codec === "hevc") {
        findings.skip(
          "picture-data",
          "slice data, for forbidden byte patterns",
          "It was skipped. Use --deep to read it.",
        );
      }
    }
    this.codec.unit(unit);
  }

  picture(picture: Picture): void {
    const { codec, context: { findings } } = this;
    const { byte, picture: index } = findings;
    this.additions?.picture(picture, this.firstPicture < 0 ? this.current.sample.t35 : undefined);
    if (this.firstPicture < 0) this.firstPicture = picture.index;
    findings.at(picture.offset, picture.index);
    codec.picture(picture);
    const { format } = picture;
    if (format && format !== this.format) {
      this.anyFormat = true;
      codec.format(this.format = format);
    }
    this.compareStaticMetadata(picture);
    findings.at(byte, index);
  }

  standIn(picture: Picture): void {
    this.compareStaticMetadata(picture);
  }

  private compareStaticMetadata(picture: Picture): void {
    const { codec, entry, context: { findings } } = this;
    const { masteringDisplay: display, contentLight: light } = picture;
    if (entry && display && display !== this.display) {
      findings.at(entry.offset, picture.index).check(codec.displayRule, { entry, display: this.display = display });
    }
    if (entry && light && light !== this.light) {
      findings.at(entry.offset, picture.index).check(codec.lightRule, { entry, light: this.light = light });
    }
  }

  output(picture: Picture): void {
    this.additions?.output(picture);
  }

  endSample(): void {
    const { current, context: { findings } } = this;
    findings.at(current.sample.offset, this.firstPicture);
    current.startsAfresh = this.codec.endSample();
    findings.at(current.sample.offset, this.firstPicture).check(syncSampleUnmarked, current);
  }

  end(stream: StreamReport): void {
    const { codec, firstEntry, context: { findings } } = this;
    findings.at(this.entry?.offset ?? -1);
    // Without a picture, as in an init segment, the format is that of the decoder configuration.
    if (!this.anyFormat && stream.video && firstEntry === this.entry) codec.format(stream.video);
    codec.endEntry();
    codec.end?.();
    findings.at(firstEntry?.offset ?? -1).check(noSyncSample, this.counts);
    this.additions?.end(stream);
    if (firstEntry?.mp4 && stream.codecString) {
      stream.codecString = ownCodecString(firstEntry) ?? codec.codecString(stream.codecString, firstEntry);
    }
  }
}

/** The codec string under one of Dolby Vision's own sample entry types. */
function ownCodecString({ type, dovi }: SampleEntry): string | undefined {
  if (!type.startsWith("d") || !dovi || dovi.bytes.length < 4) return;
  const [profile, level] = [dovi.bytes[2] >> 1, (dovi.bytes[2] & 1) << 5 | dovi.bytes[3] >> 3];
  return dolbyCodecString(type, profile, level);
}
