// The tags of RFC 8216 and of its second edition, with the type of each value.

export interface ValueType {
  pattern: RegExp;
  /** Completes "it must be ...". */
  words: string;
}

export interface TagDefinition {
  /** The kind of playlist that may have it. Undefined for both. */
  playlist?: "media" | "multivariant";
  once?: boolean;
  /** The least EXT-X-VERSION. */
  version?: number;
  value?: ValueType;
  attributes?: Readonly<Record<string, ValueType | undefined>>;
  required?: readonly string[];
}

const FLOAT_TEXT = "(?:\\d{1,20}(?:\\.\\d*)?|\\.\\d+)";
const DATE_TEXT = "\\d{4}-?\\d\\d-?\\d\\d[Tt]\\d\\d:?\\d\\d(?::?\\d\\d(?:[.,]\\d+)?)?(?:[Zz]|[+-]\\d\\d(?::?\\d\\d)?)?";
const RANGE_TEXT = "\\d{1,15}(?:@\\d{1,15})?";

function type(pattern: string, words: string): ValueType {
  return { pattern: new RegExp(`^(?:${pattern})$`), words };
}

function oneOf(...values: string[]): ValueType {
  return type(values.join("|"), `${values.slice(0, -1).join(", ")} or ${values.at(-1)}, without quotes`);
}

const INTEGER = type("\\d{1,20}", "a whole number");
export const FLOAT: ValueType = type(FLOAT_TEXT, "a number that is not negative, such as 2.002");
const STRING = type('"[^"]*"', "in double quotes");
/** Later editions add values, which older players ignore. */
const WORD = type('[^"\\s]+', "a word without quotes");
const YES_NO = oneOf("YES", "NO");
// A variable may stand for hexadecimal digits, and has been replaced by then.
const HEX = type("0[xX][\\da-fA-F]+", "hexadecimal digits after 0x");
const DATE = type(`"${DATE_TEXT}"`, 'a date in quotes, such as "2026-02-19T14:54:23.031Z"');
const QUOTED_RANGE = type(`"${RANGE_TEXT}"`, '"LENGTH@OFFSET", in quotes');

function all(valueType: ValueType, names: string): Record<string, ValueType> {
  return Object.fromEntries(names.split(" ").map((name) => [name, valueType]));
}

const KEY = {
  METHOD: WORD,
  IV: type("0[xX][\\da-fA-F]{1,32}", "up to 32 hexadecimal digits after 0x"),
  ...all(STRING, "URI KEYFORMAT KEYFORMATVERSIONS"),
};
const STREAM = {
  ...all(INTEGER, "BANDWIDTH AVERAGE-BANDWIDTH"),
  ...all(STRING, "CODECS SUPPLEMENTAL-CODECS ALLOWED-CPC REQ-VIDEO-LAYOUT STABLE-VARIANT-ID VIDEO PATHWAY-ID"),
  SCORE: FLOAT,
  RESOLUTION: type("\\d{1,20}x\\d{1,20}", "WIDTHxHEIGHT, such as 1920x1080"),
  "HDCP-LEVEL": WORD,
  "VIDEO-RANGE": oneOf("SDR", "HLG", "PQ"),
};
const media = { playlist: "media" } as const;
const multivariant = { playlist: "multivariant" } as const;

export const TAGS: ReadonlyMap<string, TagDefinition> = new Map(Object.entries<TagDefinition>({
  "EXTM3U": {},
  "EXT-X-VERSION": { once: true, value: INTEGER },
  "EXT-X-INDEPENDENT-SEGMENTS": { once: true },
  "EXT-X-START": {
    once: true,
    attributes: { "TIME-OFFSET": type(`-?${FLOAT_TEXT}`, "a number"), PRECISE: YES_NO },
    required: ["TIME-OFFSET"],
  },
  "EXT-X-DEFINE": { version: 8, attributes: all(STRING, "NAME VALUE IMPORT QUERYPARAM") },

  "EXT-X-TARGETDURATION": { ...media, once: true, value: INTEGER },
  "EXT-X-MEDIA-SEQUENCE": { ...media, once: true, value: INTEGER },
  "EXT-X-DISCONTINUITY-SEQUENCE": { ...media, once: true, value: INTEGER },
  "EXT-X-ENDLIST": { ...media, once: true },
  "EXT-X-PLAYLIST-TYPE": { ...media, once: true, value: oneOf("EVENT", "VOD") },
  "EXT-X-I-FRAMES-ONLY": { ...media, once: true, version: 4 },
  "EXT-X-PART-INF": { ...media, once: true, attributes: { "PART-TARGET": FLOAT }, required: ["PART-TARGET"] },
  "EXT-X-SERVER-CONTROL": { ...media, once: true, attributes: all(FLOAT, "CAN-SKIP-UNTIL HOLD-BACK PART-HOLD-BACK") },
  "EXTINF": media,
  "EXT-X-BYTERANGE": { ...media, version: 4, value: type(RANGE_TEXT, "LENGTH or LENGTH@OFFSET") },
  "EXT-X-DISCONTINUITY": media,
  "EXT-X-KEY": { ...media, attributes: KEY, required: ["METHOD"] },
  "EXT-X-MAP": { ...media, version: 5, attributes: { URI: STRING, BYTERANGE: QUOTED_RANGE }, required: ["URI"] },
  "EXT-X-PROGRAM-DATE-TIME": { ...media, value: type(DATE_TEXT, "a date, such as 2026-02-19T14:54:23.031Z") },
  "EXT-X-GAP": media,
  "EXT-X-BITRATE": { ...media, value: INTEGER },
  "EXT-X-PART": {
    ...media,
    attributes: { URI: STRING, DURATION: FLOAT, BYTERANGE: QUOTED_RANGE },
    required: ["URI", "DURATION"],
  },
  "EXT-X-DATERANGE": {
    ...media,
    attributes: {
      ...all(STRING, "ID CLASS"),
      ...all(DATE, "START-DATE END-DATE"),
      ...all(FLOAT, "DURATION PLANNED-DURATION"),
      ...all(HEX, "SCTE35-CMD SCTE35-OUT SCTE35-IN"),
    },
    required: ["ID"],
  },
  "EXT-X-SKIP": { ...media, once: true, version: 9, attributes: { "SKIPPED-SEGMENTS": INTEGER } },
  "EXT-X-PRELOAD-HINT": { ...media, attributes: { TYPE: WORD, URI: STRING }, required: ["TYPE", "URI"] },
  "EXT-X-RENDITION-REPORT": { ...media, attributes: { URI: STRING, ...all(INTEGER, "LAST-MSN LAST-PART") } },

  "EXT-X-MEDIA": {
    ...multivariant,
    attributes: {
      TYPE: oneOf("AUDIO", "VIDEO", "SUBTITLES", "CLOSED-CAPTIONS"),
      ...all(
        STRING,
        "URI GROUP-ID LANGUAGE ASSOC-LANGUAGE NAME STABLE-RENDITION-ID INSTREAM-ID CHARACTERISTICS CHANNELS",
      ),
      ...all(YES_NO, "DEFAULT AUTOSELECT FORCED"),
      ...all(INTEGER, "BIT-DEPTH SAMPLE-RATE"),
    },
    required: ["TYPE", "GROUP-ID", "NAME"],
  },
  "EXT-X-STREAM-INF": {
    ...multivariant,
    attributes: {
      ...STREAM,
      "FRAME-RATE": FLOAT,
      ...all(STRING, "AUDIO SUBTITLES"),
      "CLOSED-CAPTIONS": type('NONE|"[^"]*"', "NONE, or a group in double quotes"),
    },
    required: ["BANDWIDTH"],
  },
  "EXT-X-I-FRAME-STREAM-INF": {
    ...multivariant,
    attributes: { ...STREAM, URI: STRING },
    required: ["BANDWIDTH", "URI"],
  },
  "EXT-X-SESSION-DATA": {
    ...multivariant,
    attributes: all(STRING, "DATA-ID VALUE URI LANGUAGE"),
    required: ["DATA-ID"],
  },
  "EXT-X-SESSION-KEY": { ...multivariant, attributes: KEY, required: ["METHOD", "URI"] },
  "EXT-X-CONTENT-STEERING": {
    ...multivariant,
    once: true,
    attributes: all(STRING, "SERVER-URI PATHWAY-ID"),
    required: ["SERVER-URI"],
  },
}));

/** A known tag, or with the name "" a URI line. */
export interface Entry {
  name: string;
  line: number;
  /** What follows the colon, or the URI. Undefined if it is faulty. */
  value: string | undefined;
  /** Without quotes. A faulty value is undefined, but has its key. */
  attributes: ReadonlyMap<string, string | undefined>;
}
