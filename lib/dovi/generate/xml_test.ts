import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import type { Input } from "../../media/source.ts";
import { bytesWritten, inPieces, rpusWritten } from "../../../scripts/fixtures/rpus.ts";
import { findBlock, findBlocks, newBlock } from "../syntax/mod.ts";
import { generateRpus } from "./generate.ts";

const display = (id: number, nits: number, use: string) =>
  `<TargetDisplay>
  <ID>${id}</ID><ApplicationType>${use}</ApplicationType>
  <Primaries><Red>0.7 0.3</Red><Green>0.2 0.7</Green><Blue>0.1 0.05</Blue></Primaries><WhitePoint>0.3 0.3</WhitePoint>
  <PeakBrightness>${nits}</PeakBrightness><MinimumBrightness>0.005</MinimumBrightness></TargetDisplay>`;
const data = (levels: string) => `<PluginNode><DVDynamicData>${levels}</DVDynamicData></PluginNode>`;
const level1 = (max: number) => `<Level1 level="1"><ImageCharacter>0 0.4 ${max}</ImageCharacter></Level1>`;
const trim = (id: number) =>
  `<Level8 level="8"><TID>${id}</TID><L8Trim>0.5 0 2 0 -1 1</L8Trim>
  <HighlightClipping>0.25</HighlightClipping></Level8>`;

const XML = `<?xml version="1.0" encoding="UTF-8"?>
<DolbyLabsMDF><Version>5.1.0</Version><Outputs><Output name="Café > 1">
  <CanvasAspectRatio>1.77778</CanvasAspectRatio><ImageAspectRatio>2.38806</ImageAspectRatio>
  <Video><Level6><MaxCLL>999.5</MaxCLL><MaxFALL/></Level6>
    <MasteringDisplay><PeakBrightness>4000</PeakBrightness><MinimumBrightness>0.005</MinimumBrightness></MasteringDisplay>
    ${display(200, 600, "HOME")}${display(42, 108, "CINEMA")}
    <!-- <Shot> -->
    <Shot><Record><In>102</In><Duration>1</Duration></Record>${data(level1(1))}</Shot>
    <Shot><Record><In>100</In><Duration>2</Duration></Record>${data(level1(0.7327228) + trim(200) + trim(42))}
      <Frame><EditOffset>1</EditOffset>
        ${data(level1(0.6))}
      </Frame>
    </Shot>
  </Video>
</Output></Outputs></DolbyLabsMDF>`;

const canvas = { width: 3840, height: 2160 };
const generate = (xml: string) => rpusWritten((output) => generateRpus({ xml: new Blob([xml]), canvas }, output));
const lineOf = (text: string) => XML.slice(0, XML.indexOf(text)).split("\n").length;

Deno.test("XML gives sorted shots, frame edits, trims, targets and bars", async () => {
  const rpus = await generate(XML);
  // In 64 bits the first peak would be 3000.
  assert.deepEqual(rpus.map((rpu) => findBlock(rpu.dm, 1)?.max_pq), [3001, 2457, 4095]);
  const { dm } = rpus[1];
  const trims = { trim_slope: 1024, trim_offset: 3072, trim_power: 683, trim_saturation_gain: 0, ms_weight: 4095 };
  assert.deepEqual(findBlocks(dm, 8), [
    newBlock(8, { length: 13, target_display_index: 200, ...trims, clip_trim: 2560 }),
  ]);
  const targets = findBlocks(dm, 10).map((t) => [t.target_max_pq, t.target_min_pq, t.target_primary_red_x]);
  assert.deepEqual(targets, [[2851, 62, 22937]]);
  assert.deepEqual(findBlock(dm, 5), newBlock(5, { active_area_top_offset: 276, active_area_bottom_offset: 276 }));
  assert.deepEqual([findBlock(dm, 6)?.max_content_light_level, dm?.signal?.source_max_pq], [1000, 3696]);
});

Deno.test("version 2.0.5 gives CM v2.9", async () => {
  const [{ dm }] = await generate(`<DolbyLabsMDF version="2.0.5"><Output><Video>${display(1, 100, "")}
    <Shot><Record><In>0</In><Duration>1</Duration></Record><PluginNode>
      <DolbyEDR level="2"><TID>1</TID><Trim>0,0,0,0,0.25,0,0,0,-0.5</Trim></DolbyEDR>
    </PluginNode></Shot></Video></Output></DolbyLabsMDF>`);
  assert.deepEqual([findBlock(dm, 2), dm?.cmv40], [newBlock(2, { trim_slope: 2560, ms_weight: 1024 }), undefined]);
});

Deno.test("XML as people save it gives the same bytes", async () => {
  const bytes = (xml: Input) => bytesWritten((output) => generateRpus({ xml, canvas }, output));
  const clean = await bytes(Buffer.from(XML));
  for (
    const xml of [
      Buffer.from(`\ufeff\n${XML.replaceAll("\n", "\r\n")}\x1a`),
      Buffer.from(`\ufeff${XML.replace("UTF-8", "UTF-16")}`, "utf16le"),
      Buffer.from(XML.replace("UTF-8", "ISO-8859-1"), "latin1"),
      Buffer.from(XML.replace(/<(\/?)(?=[A-Z])/g, "<$1dv:").replace("0 0.4 0.6", "\n 0  0.4 <![CDATA[0.6]]>")),
      inPieces(Buffer.from(XML), 1),
      inPieces(Buffer.from(XML), 7),
    ]
  ) assert.deepEqual(await bytes(xml), clean);
});

Deno.test("bad XML is refused with its line", async () => {
  for (
    const [from, to, problem] of [
      ["0 0.4 0.6", "0 0,4 0,6", "ImageCharacter is .* it must be 3 numbers"],
      ["<TID>42", "<TID>9", 'TID is "9", but no TargetDisplay'],
      ["<EditOffset>1", "<EditOffset>-1", "EditOffset is .* whole number"],
      ["</Video>", "</Vidoe>", "The XML is not well-formed"],
      ["999.5", "&outside;", "The XML is not well-formed. Named entity isn't defined"],
      ["5.1.0", "3.0.0", 'DolbyLabsMDF has the version "3.0.0"'],
      ["<DolbyLabsMDF>", '<!DOCTYPE a [<!ENTITY outside SYSTEM "other.xml">]><DolbyLabsMDF>', "A DOCTYPE"],
      ["<MaxFALL/>", "<a>".repeat(70), "Elements nest deeper than the limit of 64"],
      ["<!-- <Shot> -->", "<Shot/>", "Shot is empty"],
    ]
  ) await assert.rejects(generate(XML.replace(from, to)), new RegExp(`Line ${lineOf(from)}: ${problem}`));
  await assert.rejects(
    generate(XML.slice(0, XML.indexOf("</Frame>"))),
    /not well-formed. Missing end tag for element Frame/,
  );
  await assert.rejects(generate("{}"), /not XML/);
  await assert.rejects(generate(" "), /empty/);
});
