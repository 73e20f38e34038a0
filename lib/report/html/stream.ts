import { MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../../media/colour_names.ts";
import type { Colour } from "../../media/video_format.ts";
import { clock, grouped } from "../../plot/axis.ts";
import { type Content, type Markup, markup } from "../../plot/markup.ts";
import type { ProfileVerdict } from "../../rule/profile.ts";
import type { StreamReport } from "../../validate/report.ts";
import { bitRate, frameRateOf } from "./words.ts";

const STANDARDS: Readonly<Record<ProfileVerdict["standard"], string>> = {
  hevc: "HEVC",
  av1: "AV1",
  hdr10: "HDR10",
  hdr10plus: "HDR10+",
  dovi: "Dolby Vision",
};

/** What a stream is, and its profile table. */
export function streamSection(stream: StreamReport): Markup {
  const { codec, track, video, pictures } = stream;
  const coded = codec === "hevc" || codec === "av1";
  const rate = frameRateOf(stream);
  const seconds = rate && pictures / rate;
  const facts: [string, string | false | 0 | undefined][] = [
    ["Picture", video && `${video.width}×${video.height}, ${video.bitDepth}-bit ${video.chroma}`],
    [coded ? "Pictures" : "Frames", grouped(pictures)],
    ["Frame rate", rate && `${Number(rate.toFixed(3))} fps`],
    ["Duration", seconds && (seconds < 60 ? `${Number(seconds.toFixed(2))} s` : clock(seconds))],
    ["Bit rate", stream.bitRate && bitRate(stream.bitRate)],
    ["Codec string", stream.codecString],
    ["Primaries, transfer, matrix", video && colourWords(video.colour)],
    ["HDR", stream.hdr.join("; ")],
  ];
  return markup`<h3>${track !== undefined && `Track ${track}: `}${STANDARDS[codec]} ${coded ? "video" : "metadata"}</h3>
    <dl>${facts.map(([name, value]) => value ? markup`<div><dt>${name}</dt><dd>${value}</dd></div>` : undefined)}</dl>
    ${profileTable(stream.profiles)}`;
}

function colourWords({ primaries, transfer, matrix, fullRange }: Colour): string {
  const names = [[PRIMARIES_NAMES, primaries], [TRANSFER_NAMES, transfer], [MATRIX_NAMES, matrix]] as const;
  const words = names.map(([known, code]) => known[code] ?? `reserved (${code})`);
  return `${words.join(", ")}; ${fullRange ? "full" : "limited"} range`;
}

const COLUMNS: readonly (readonly [string, (verdict: ProfileVerdict) => string | number | undefined])[] = [
  ["Operating point", (verdict) => verdict.operatingPoint],
  ["Profile", (verdict) => verdict.profile],
  ["Tier", (verdict) => verdict.tier],
  ["Level", (verdict) => verdict.level],
  ["Lowest level that fits", (verdict) => verdict.lowestLevel],
  ["Detail", (verdict) => verdict.detail],
];

function profileTable(profiles: readonly ProfileVerdict[]): Content {
  if (profiles.length === 0) return undefined;
  const columns = COLUMNS.filter(([, cell]) => profiles.some((verdict) => cell(verdict) !== undefined));
  const rows = profiles.map((verdict) =>
    markup`<tr><th scope="row">${STANDARDS[verdict.standard]}</th>
      ${columns.map(([, cell]) => markup`<td>${cell(verdict)}</td>`)}
      <td class="${verdict.conforms ? "pass" : "fail"}">${verdict.conforms ? "Yes" : "No"}</td></tr>`
  );
  const names = ["Standard", ...columns.map(([name]) => name), "Conforms"];
  return markup`<div class="wide"><table aria-label="Profiles">
    <thead><tr>${names.map((name) => markup`<th scope="col">${name}</th>`)}</tr></thead>
    <tbody>${rows}</tbody></table></div>`;
}
