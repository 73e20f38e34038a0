// Puts together the edits of the hdr10plus and dovi commands.
import { DETECT_SIZE, detectFormat } from "../container/detect.ts";
import { type ByteSink, type ByteSource, type Input, peek, toSource } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { type Edit, inTurn } from "./edit.ts";
import type { BaseLayer } from "./edits/base_layer.ts";
import type { MetadataFeed } from "./edits/inject.ts";
import type { LayerSource } from "./edits/layer.ts";
import { nothingCounted, stripEdit } from "./edits/strip.ts";
import type { LayerTracks } from "./layer_tracks.ts";
import type { StreamEdit, VideoRewriteResult } from "./options.ts";
import { otherTracksHint, type Video } from "./read.ts";
import { requireHevc, rewrite, type RewriteJob, writerFor } from "./rewrite.ts";
import { Warnings } from "./warnings.ts";
import { AnnexBWriter } from "./writers/annexb.ts";
import type { Writer } from "./writers/writer.ts";

const PIPED_LAYERS_HINT =
  " The file has more video, which may be an enhancement layer. To use both tracks, name the file: " +
  "a pipe can be read only once.";

/** What to do with a stream, and where to put it. */
export interface MetadataJob {
  edit: StreamEdit;
  output?: ByteSink;
  /** Takes the enhancement layer and the RPUs out of an HEVC stream. */
  layerOutput?: ByteSink;
  /** An enhancement layer from another input to put in. */
  layerInput?(warnings: Warnings): Promise<LayerSource>;
  feed?: MetadataFeed;
}

/** Runs a job. `hint` points to the tracks that were passed over. */
export async function editMetadata(
  input: Input,
  job: MetadataJob,
): Promise<{ counts: VideoRewriteResult; hint: string }> {
  const { edit } = job;
  const { head, source } = await peek(toSource(input), DETECT_SIZE);
  const joinsLayers = isAboutLayers(job);
  const found = joinsLayers && source.seekable && hasTracks(head)
    ? await (await import("./layer_tracks.ts")).findLayerTracks(source)
    : undefined;
  const run = new MetadataRun(source, job, (edit.track ?? found?.base) === found?.base ? found : undefined);
  if (found && edit.track === found.enhancement) {
    run.warnings.harm(
      `Track ${edit.track} is not the film. It is the enhancement layer of track ${found.base}. Leave --track out to use both.`,
    );
  }
  const { frames, others, written } = await rewrite(source, run);
  if (written && run.base!.hasHrd && (job.feed || run.mergesTracks)) {
    await (await import("./read_back.ts")).warnOfOverrun(source, written, run.options.track, run.warnings);
  }
  const hint = joinsLayers && !source.seekable && others.length > 0 ? PIPED_LAYERS_HINT : otherTracksHint(others);
  return { counts: { frames, ...run.counts }, hint };
}

/** Whether a job takes an enhancement layer in a track of its own as part of the film. */
function isAboutLayers({ edit, layerInput }: MetadataJob): boolean {
  if (layerInput) return false;
  return edit.conversion !== undefined || Boolean(edit.dropRpus && (edit.dropEnhancement || edit.keepContainer));
}

/** For the functions that write only elementary streams. */
export function refuseContainer({ keepContainer }: StreamEdit, name: string): void {
  if (keepContainer) throw new InputError(`${name} writes raw HEVC, so it can't keep the container.`);
}

function hasTracks(head: Uint8Array): boolean {
  return ["mp4", "matroska", "mpegts"].includes(detectFormat(head));
}

class MetadataRun implements RewriteJob {
  readonly options: StreamEdit;
  readonly warnings: Warnings;
  readonly needs: RewriteJob["needs"];
  readonly counts = nothingCounted();
  /** Both layers come from tracks of the input, and something of the second is written. */
  readonly mergesTracks: boolean;
  base: BaseLayer | undefined;

  constructor(
    private readonly source: ByteSource,
    private readonly job: MetadataJob,
    private readonly tracks: LayerTracks | undefined,
  ) {
    const { edit } = job;
    this.options = { ...edit, track: tracks?.base ?? edit.track };
    this.warnings = new Warnings(edit.onWarning, edit.replacesInput);
    this.needs = { sliceTypes: edit.addDelimiters && !edit.keepContainer, inlinesLayer: isAboutLayers(job) };
    this.mergesTracks = tracks !== undefined && !(edit.dropRpus && edit.dropEnhancement);
  }

  async edit(video: Video): Promise<Edit> {
    const { job, options, warnings, tracks } = this;
    const { codec, container } = video;
    if (job.layerOutput || job.layerInput) requireHevc(video);
    const edits: Edit[] = [];
    const isTimed = video.id !== undefined || container === "ivf";
    if (isTimed || this.discardsLayer || job.feed) {
      edits.push(this.base = new (await import("./edits/base_layer.ts")).BaseLayer(codec));
    }
    edits.push(...await this.rpuEdits(video));
    if (tracks && !this.mergesTracks) this.counts.enhancementUnits++;
    const layer = this.mergesTracks ? await this.layerTrack(video, tracks!) : await job.layerInput?.(warnings);
    if (layer) edits.push(new (await import("./edits/layer.ts")).LayerMerge(layer, warnings));
    if (job.feed) {
      edits.push((await import("./edits/inject.ts")).injection(codec, job.feed));
      edits.push((await import("./edits/misfit.ts")).misfitWarning(codec, job.feed.kind, this.base!, warnings));
    }
    if (codec === "hevc" && this.needs!.sliceTypes) edits.push(new (await import("./edits/inject.ts")).NewDelimiters());
    if (options.keepContainer) edits.push(...await this.containerEdits(video));
    else if (isTimed && !(codec === "av1" && (options.av1Framing ?? container) === "ivf")) {
      edits.push((await import("./edits/advice.ts")).lostRateWarning(video, this.base!, warnings));
    }
    return inTurn(edits);
  }

  writer(video: Video, edit: Edit): Promise<Writer> | Writer {
    const { output, layerOutput } = this.job;
    if (layerOutput) return new AnnexBWriter(video, { main: output, layer: layerOutput }, this.options.startCode);
    return writerFor(this, video, edit, output!, this.tracks?.enhancement);
  }

  /** `convert` leaves the enhancement layer out and keeps the RPUs. */
  private get discardsLayer(): boolean {
    return this.options.dropEnhancement === true && !this.options.dropRpus;
  }

  /** The edit that drops and converts units, after those that warn of it. */
  private async rpuEdits({ codec }: Video): Promise<Edit[]> {
    const { options, warnings, job } = this;
    const edits: Edit[] = [];
    const removes = options.dropRpus && !job.feed && !job.layerInput;
    const mode = options.conversion?.editConfig ? options.conversion.editConfig.mode : options.conversion?.mode;
    if (removes || (mode !== undefined && mode >= 2 && mode <= 4)) {
      const { profile5Warning } = await import("./edits/advice.ts");
      edits.push(profile5Warning(codec, removes ? "removed" : "converted", warnings));
    }
    if (this.discardsLayer && codec === "hevc") {
      edits.push(new (await import("./edits/bright_layer.ts")).BrightLayerWarning(this.base!, warnings));
    }
    return [...edits, await stripEdit(codec, options, this.counts, warnings)];
  }

  private async layerTrack(video: Video, { base, enhancement }: LayerTracks): Promise<LayerSource> {
    const discard = this.options.dropEnhancement === true;
    return {
      input: this.source,
      track: enhancement,
      edit: inTurn(await this.rpuEdits(video)),
      discard,
      separate: false,
      judge: (frames, layerFrames) => {
        this.counts.enhancementUnits += layerFrames;
        if (frames === layerFrames) return;
        throw new InputError(
          `The base layer in track ${base} has ${frames} frames, but the enhancement layer in track ${enhancement} ` +
            `has ${layerFrames}. If they start together, "dovi mux" with --track ${base} --el-track ${enhancement} ` +
            "--trim-el joins them.",
          { code: "layers-differ" },
        );
      },
    };
  }

  private async containerEdits(video: Video): Promise<Edit[]> {
    const { options, job, warnings } = this;
    const edits: Edit[] = [];
    if (video.container === "matroska") {
      const { BlockAdditions } = await import("./edits/additions.ts");
      edits.push(new BlockAdditions(options, this.counts, video.codec === "hevc" && this.needs!.inlinesLayer === true));
    }
    if (!options.conversion && !options.dropRpus) return edits;
    const { DoviEntry, withoutDoviEntry } = await import("./edits/dovi_entry.ts");
    if (options.dropRpus && !job.feed) return [...edits, withoutDoviEntry];
    const layerConfiguration = options.dropEnhancement ? null : this.tracks?.configuration;
    return [...edits, new DoviEntry(video, this.base!, layerConfiguration, warnings)];
  }
}
