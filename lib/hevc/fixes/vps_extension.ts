// F.7.3.2.1: the extension of a VPS starts at a whole byte, after 1 bits. It is kept as data, so when a fix makes the
// fields before it longer or shorter, those bits must be counted again.
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import { extensionData } from "../syntax/rbsp.ts";
import { videoParameterSet, type Vps } from "../syntax/vps.ts";

/** How many alignment bits the extension needs after the fields as they are now. */
export function alignmentBits(vps: Vps): number {
  const writer = new BitWriter();
  videoParameterSet(writer, { ...vps, vps_extension_flag: 0 });
  return -writer.position & 7;
}

/** `before` is what `alignmentBits` gave before the change. */
export function realignExtension(vps: Vps, before: number): void {
  const after = alignmentBits(vps);
  if (!vps.vps_extension_flag || after === before || vps.extension.bits < before) return;
  const old = new BitWriter();
  extensionData(old, vps.extension);
  const [reader, writer] = [new BitReader(old.toBytes()), new BitWriter()];
  reader.position = before;
  for (let i = 0; i < after; i++) writer.flag("vps_extension_alignment_bit_equal_to_one", 1);
  while (reader.position < vps.extension.bits) writer.flag("extension_data", reader.flag("extension_data"));
  writer.flag("rbsp_stop_one_bit", 1);
  extensionData(new BitReader(writer.toBytes()), vps.extension);
}
