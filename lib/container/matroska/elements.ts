// The elements that are read by name (RFC 8794 and RFC 9559).

export const EBML = 0x1a45dfa3;
export const SEGMENT = 0x18538067;
export const SEEK_HEAD = 0x114d9b74;
export const INFO = 0x1549a966;
export const TRACKS = 0x1654ae6b;
export const CHAPTERS = 0x1043a770;
export const TAGS = 0x1254c367;
export const CLUSTER = 0x1f43b675;
export const TIMESTAMP = 0xe7;
export const SIMPLE_BLOCK = 0xa3;
export const BLOCK_GROUP = 0xa0;
export const BLOCK = 0xa1;

/** `opaque` is a value that is passed over. */
export type ElementType = "master" | "uint" | "int" | "float" | "string" | "binary" | "opaque";

const BY_TYPE: Readonly<Record<ElementType, string>> = {
  master: `1a45dfa3 EBML 18538067 Segment 114d9b74 SeekHead 1549a966 Info 1654ae6b Tracks 1f43b675 Cluster
    1c53bb6b Cues 1941a469 Attachments 1043a770 Chapters 1254c367 Tags ae TrackEntry 41e4 BlockAdditionMapping
    e0 Video 55b0 Colour 55d0 MasteringMetadata 7670 Projection e1 Audio 6d80 ContentEncodings 6240 ContentEncoding
    5034 ContentCompression 5035 ContentEncryption 47e7 ContentEncAESSettings a0 BlockGroup 75a1 BlockAdditions
    a6 BlockMore 45b9 EditionEntry b6 ChapterAtom 7373 Tag 67c8 SimpleTag 4dbb Seek`,
  uint: `4286 EBMLVersion 42f7 EBMLReadVersion 42f2 EBMLMaxIDLength 42f3 EBMLMaxSizeLength 4287 DocTypeVersion
    4285 DocTypeReadVersion 2ad7b1 TimestampScale d7 TrackNumber 83 TrackType b9 FlagEnabled 88 FlagDefault
    55aa FlagForced 9c FlagLacing 23e383 DefaultDuration 55ee MaxBlockAdditionID 41f0 BlockAddIDValue
    41e7 BlockAddIDType 9a FlagInterlaced 9d FieldOrder 53b8 StereoMode 53c0 AlphaMode b0 PixelWidth ba PixelHeight
    54aa PixelCropBottom 54bb PixelCropTop 54cc PixelCropLeft 54dd PixelCropRight 54b0 DisplayWidth
    54ba DisplayHeight 54b2 DisplayUnit 55b1 MatrixCoefficients 55b2 BitsPerChannel 55b3 ChromaSubsamplingHorz
    55b4 ChromaSubsamplingVert 55b7 ChromaSitingHorz 55b8 ChromaSitingVert 55b9 Range 55ba TransferCharacteristics
    55bb Primaries 55bc MaxCLL 55bd MaxFALL 5031 ContentEncodingOrder 5032 ContentEncodingScope
    5033 ContentEncodingType 4254 ContentCompAlgo 47e1 ContentEncAlgo 47e8 AESSettingsCipherMode e7 Timestamp
    ee BlockAddID 9b BlockDuration 53ab SeekID 53ac SeekPosition`,
  int: "fb ReferenceBlock",
  float: `4489 Duration 55d1 PrimaryRChromaticityX 55d2 PrimaryRChromaticityY 55d3 PrimaryGChromaticityX
    55d4 PrimaryGChromaticityY 55d5 PrimaryBChromaticityX 55d6 PrimaryBChromaticityY 55d7 WhitePointChromaticityX
    55d8 WhitePointChromaticityY 55d9 LuminanceMax 55da LuminanceMin`,
  string: `4282 DocType 7ba9 Title 4d80 MuxingApp 5741 WritingApp 536e Name 22b59c Language 22b59d LanguageBCP47
    86 CodecID 41a4 BlockAddIDName`,
  binary: "63a2 CodecPrivate 41ed BlockAddIDExtraData 4255 ContentCompSettings a5 BlockAdditional",
  opaque: "a3 SimpleBlock a1 Block ec Void bf CRC-32 73c5 TrackUID 73a4 SegmentUUID 4461 DateUTC 47e2 ContentEncKeyID",
};

/** The name and type of each known element, by ID. */
export const ELEMENTS: ReadonlyMap<number, { name: string; type: ElementType }> = new Map(
  Object.entries(BY_TYPE).flatMap(([type, list]) =>
    [...list.matchAll(/(\S+) (\S+)/g)].map(([, id, name]) => [parseInt(id, 16), { name, type: type as ElementType }])
  ),
);

/** The name of an element, or its ID in hexadecimal. */
export function elementName(id: number): string {
  return ELEMENTS.get(id)?.name ?? `0x${id.toString(16)}`;
}

/** Whether an ID is that of an EBML header, a Segment or a child of a Segment. Only those have four bytes. */
export function isTopLevel(id: number): boolean {
  return id > 0xffffff && ELEMENTS.has(id);
}
