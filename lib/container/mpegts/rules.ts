import { citations } from "../../rule/citation.ts";
import { detectedRule, type Rule, type Violation } from "../../rule/rule.ts";

const SOURCE = citations("ISO/IEC 13818-1");
const RECEPTION = "Packets were lost or damaged on the way. Record or copy the stream again.";

export const syncByte: Rule<Violation> = detectedRule({
  id: "mpegts/sync-byte",
  ...SOURCE.shall(),
  summary: "Every packet starts with the sync byte 0x47.",
  hint: "Bytes were lost or added. Checking continued at the next complete packets.",
});

export const transportError: Rule<Violation> = detectedRule({
  id: "mpegts/transport-error",
  ...SOURCE.practice(),
  severity: "error",
  summary: "No packet of a video stream is marked as damaged.",
  hint: RECEPTION,
});

export const continuityCounter: Rule<Violation> = detectedRule({
  id: "mpegts/continuity-counter",
  ...SOURCE.shall(),
  summary: "The continuity counter of a video stream rises by one, except in a duplicate or at a marked discontinuity.",
  hint: "Packets were lost, or files were joined without being remuxed.",
});

export const adaptationFieldLength: Rule<Violation> = detectedRule({
  id: "mpegts/adaptation-field-length",
  ...SOURCE.shall(),
  summary: "An adaptation field ends within its packet.",
  hint: RECEPTION,
});

export const section: Rule<Violation> = detectedRule({
  id: "mpegts/section",
  ...SOURCE.shall(),
  summary: "A program association or program map section has the right CRC, and holds all that it declares.",
  hint: "The section was skipped. If no good copy follows, its program can't be found.",
});

export const programTables: Rule<Violation> = detectedRule({
  id: "mpegts/program-tables",
  ...SOURCE.shall(),
  summary: "A transport stream has a program association table and a program map table.",
  hint: "Without them no stream can be identified. Record the PID 0 and the PID of the program map too.",
});

export const pesHeader: Rule<Violation> = detectedRule({
  id: "mpegts/pes-header",
  ...SOURCE.shall(),
  summary: "A video PES packet starts with the prefix 0x000001 and a whole header.",
  hint: "The packet was skipped. The stream is damaged, or its program map gives it the wrong type.",
});

export const pesPacketLength: Rule<Violation> = detectedRule({
  id: "mpegts/pes-packet-length",
  ...SOURCE.shall(),
  summary: "A PES packet that states its length has that many bytes.",
  hint: "Packets were lost, or the muxer let the length overflow. A video PES packet may give 0 as its length.",
});
