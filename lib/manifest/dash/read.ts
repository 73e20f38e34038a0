// Fills the model from an MPD.
import { type Document, mapAtOnce, type PackageFiles } from "../files.ts";
import { excerpt } from "../location.ts";
import type { Offer, Package, Rendition, Stated } from "../model.ts";
import { uniqueNames } from "../words.ts";
import { Addressing, baseOf } from "./addressing.ts";
import { type IndexedFile, readIndex } from "./indexed.ts";
import { duration, type Period, readPeriods } from "./periods.ts";
import * as rules from "./rules.ts";
import { Inherited, type MpdNode, parseMpd } from "./tree.ts";
import { ALIGNMENT, FRAME_RATE, PRESENTATION_TYPE, RATIO, SAP_TYPE, TEXT, UNSIGNED, type ValueType } from "./values.ts";

const INDEXES_AT_ONCE = 8;
const CICP = "urn:mpeg:mpegb:cicp:";
const HDR_SCHEME = "http://dashif.org/metadata/hdr";
const TRICK_MODE = "http://dashif.org/guidelines/trickmode";
const LIST: ValueType<string[]> = { words: "a list", parse: (text) => text.split(/[\s,]+/).filter(Boolean) };

export async function readDash(document: Document, files: PackageFiles): Promise<Package> {
  const findings = files.findings();
  const at = { source: document.source, line: 1 };
  const result: Package = { format: "dash", at, findings, renditions: [], offers: [], sets: [] };
  const mpd = await parseMpd(document, findings);
  if (!mpd) return result;
  const reader = new MpdReader(mpd, document, files, result);
  reader.read();
  await mapAtOnce(reader.indexed, INDEXES_AT_ONCE, (indexed) => readIndex(indexed, files));
  return result;
}

class MpdReader {
  readonly indexed: IndexedFile[] = [];
  private readonly addressings: Addressing[] = [];
  private readonly unique = uniqueNames();
  private readonly bufferTime: number | undefined;
  private readonly descriptors = new Map<MpdNode, Map<string, MpdNode[]>>();

  constructor(
    private readonly mpd: MpdNode,
    private readonly document: Document,
    private readonly files: PackageFiles,
    private readonly result: Package,
  ) {
    this.bufferTime = duration(mpd, "minBufferTime");
  }

  read(): void {
    const { mpd } = this;
    mpd.require("profiles", "minBufferTime");
    const dynamic = mpd.get("type", PRESENTATION_TYPE) === "dynamic";
    if (dynamic) {
      mpd.require("availabilityStartTime");
      const message = "A dynamic MPD must have UTCTiming. A player with a wrong clock asks for the wrong segments.";
      if (!mpd.child("UTCTiming")) mpd.report(rules.interoperability, "UTCTiming", message);
    }
    const periods = readPeriods(mpd, dynamic, this.document.base.reach === "remote" ? Date.now() / 1000 : undefined);
    periods.forEach((period, i) => {
      const { node } = period;
      const sets = node.children("AdaptationSet");
      if (!this.isRemoteElement(node) && sets.length === 0 && !dynamic && period.duration !== 0) {
        node.report(rules.required, "AdaptationSet", "The Period has no AdaptationSet.");
      }
      const prefix = periods.length > 1 ? `period ${excerpt(node.raw("id") ?? `${i + 1}`)}, ` : "";
      for (const set of sets) if (!this.isRemoteElement(set)) this.readSet(set, period, prefix);
    });
    // All have been counted by now, so an MPD past the limit has cost no time.
    for (const addressing of this.addressings) addressing.expand();
  }

  private isRemoteElement(node: MpdNode): boolean {
    if (!node.has("*:href")) return false;
    this.result.findings.skip(
      "remote-element",
      `what xlink:href of a ${node.name} names`,
      "Remote elements are not read.",
    );
    return true;
  }

  private readSet(set: MpdNode, period: Period, prefix: string): void {
    const { files, result, mpd } = this;
    const nodes = set.children("Representation");
    if (nodes.length === 0) set.report(rules.required, "Representation", "The AdaptationSet has no Representation.");
    const ids = new Set<string | undefined>();
    const renditions = nodes.map((node): Rendition => {
      files.budget.rendition();
      node.require("id", "bandwidth");
      const id = node.raw("id");
      if (id !== undefined && ids.has(id)) {
        node.report(rules.duplicateId, "id", "An earlier Representation has the same @id.");
      }
      ids.add(id);
      const common = new Inherited([node, set]);
      if (!common.owner("mimeType")) node.require("mimeType");
      const name = this.unique(prefix + (id === undefined ? `line ${node.line}` : excerpt(id)));
      const edge = period.window ? Infinity : 0;
      const rendition: Rendition = {
        name,
        kind: this.kindOf(common),
        at: node.at,
        findings: files.findings(name),
        segments: [],
        listed: false,
        live: period.window !== undefined,
        loose: { start: edge, end: edge },
        timing: "nominal",
      };
      const outermostFirst = [mpd, period.node, set, node];
      if (outermostFirst.some((level) => level.children("BaseURL").length > 1)) {
        result.findings.skip(
          "mirror",
          "the copies at further BaseURLs",
          "Only the first BaseURL of an element is read.",
        );
      }
      const base = baseOf(this.document.base, outermostFirst, files);
      const addressing = new Addressing(new Inherited([node, set, period.node]), base, period, rendition, files);
      this.addressings.push(addressing);
      const indexed = addressing.count();
      if (indexed) this.indexed.push(indexed);
      const access = (indexed && set.stated("subsegmentStartsWithSAP", SAP_TYPE)) ||
        common.stated("startWithSAP", SAP_TYPE);
      // In a file with an index, @startWithSAP is only about the start of the file.
      if (access?.value && !(indexed && access.name === "@startWithSAP")) rendition.access = access;
      result.offers.push(this.offerOf(common, rendition));
      return rendition;
    });
    result.renditions.push(...renditions);
    const isIndexed = this.indexed.some(({ rendition }) => rendition === renditions[0]);
    const aligned = set.stated(isIndexed ? "subsegmentAlignment" : "segmentAlignment", ALIGNMENT);
    result.sets.push({ renditions, aligned: aligned?.value ? { ...aligned, value: true } : undefined });
  }

  private kindOf(common: Inherited): Rendition["kind"] {
    const [type, subtype] = common.get("mimeType", TEXT)?.split("/") ?? [];
    const content = common.get("contentType", TEXT) ?? type;
    if (content === "audio") return "audio";
    if (content === "image") return "images";
    if (content === "text" || (content === "application" && type !== "video" && subtype !== undefined)) return "text";
    if (common.nodes[0].has("dependencyId")) return "enhancement";
    return this.described(common, TRICK_MODE).length > 0 ? "i-frames" : "main";
  }

  private offerOf(common: Inherited, rendition: Rendition): Offer {
    const { name, at, findings, kind } = rendition;
    const [node, set] = common.nodes;
    if (kind === "main" && common.get("mimeType", TEXT)?.startsWith("video/")) {
      for (const name of ["width", "height", "frameRate"].filter((name) => !common.owner(name))) {
        node.report(rules.interoperability, name, `Neither the Representation nor its AdaptationSet has @${name}.`);
      }
    }
    const cicp = (name: string): Stated<number> | undefined => {
      const stated = this.described(common, CICP + name.toLowerCase())[0]?.stated("value", UNSIGNED);
      return stated && { ...stated, name };
    };
    const supplements = common.stated("*:supplementalCodecs", LIST);
    const brands = common.get("*:supplementalProfiles", LIST) ?? [];
    const hdr10Plus = this.described(common, HDR_SCHEME).find((descriptor) =>
      descriptor.raw("value") === "SMPTE2094-40"
    );
    return {
      name,
      format: "dash",
      at,
      findings,
      renditions: [rendition],
      companions: [],
      codecs: common.stated("codecs", LIST),
      supplements: supplements && { ...supplements, value: supplements.value.map((codec) => ({ codec, brands })) },
      colour: {
        primaries: cicp("ColourPrimaries"),
        transfer: cicp("TransferCharacteristics"),
        matrix: cicp("MatrixCoefficients"),
      },
      hdr10Plus: hdr10Plus && { value: true, name: "The descriptor SMPTE2094-40", at: hdr10Plus.at },
      width: common.stated("width", UNSIGNED),
      height: common.stated("height", UNSIGNED),
      maxWidth: set.stated("maxWidth", UNSIGNED),
      maxHeight: set.stated("maxHeight", UNSIGNED),
      sampleAspect: common.stated("sar", RATIO),
      frameRate: common.stated("frameRate", FRAME_RATE),
      maxFrameRate: set.stated("maxFrameRate", FRAME_RATE),
      bandwidth: node.stated("bandwidth", UNSIGNED),
      bufferTime: this.bufferTime,
    };
  }

  /** The descriptors of a scheme, from the Representation or else from its AdaptationSet. */
  private described({ nodes }: Inherited, scheme: string): MpdNode[] {
    for (const node of nodes) {
      let byScheme = this.descriptors.get(node);
      if (!byScheme) {
        this.descriptors.set(node, byScheme = new Map());
        for (const descriptor of [...node.children("EssentialProperty"), ...node.children("SupplementalProperty")]) {
          descriptor.require("schemeIdUri");
          const key = descriptor.raw("schemeIdUri")?.trim().toLowerCase() ?? "";
          if (!byScheme.get(key)?.push(descriptor)) byScheme.set(key, [descriptor]);
        }
      }
      if (byScheme.has(scheme)) return byScheme.get(scheme)!;
    }
    return [];
  }
}
