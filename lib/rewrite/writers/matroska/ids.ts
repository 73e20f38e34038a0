/** The IDs of the elements that the writer looks at (RFC 8794 and RFC 9559). */
// deno-fmt-ignore
export const ID = {
  EBML: 0x1a45dfa3, DocType: 0x4282, DocTypeVersion: 0x4287, Void: 0xec, Crc32: 0xbf, Segment: 0x18538067,
  SeekHead: 0x114d9b74, Seek: 0x4dbb, SeekPosition: 0x53ac,
  Info: 0x1549a966, TimestampScale: 0x2ad7b1,
  Cluster: 0x1f43b675, Timestamp: 0xe7, Position: 0xa7, PrevSize: 0xab, SimpleBlock: 0xa3, EncryptedBlock: 0xaf,
  BlockGroup: 0xa0, Block: 0xa1, BlockAdditions: 0x75a1, BlockMore: 0xa6, BlockAdditional: 0xa5, BlockAddID: 0xee,
  BlockDuration: 0x9b, ReferenceBlock: 0xfb, ReferenceVirtual: 0xfd, ReferenceFrame: 0xc8, CodecState: 0xa4,
  Tracks: 0x1654ae6b, TrackEntry: 0xae, TrackNumber: 0xd7, TrackUID: 0x73c5, CodecID: 0x86, CodecPrivate: 0x63a2,
  DefaultDuration: 0x23e383, TrackTimestampScale: 0x23314f, TrackOverlay: 0x6fab, TrackOperation: 0xe2,
  MaxBlockAdditionID: 0x55ee, BlockAdditionMapping: 0x41e4, BlockAddIDValue: 0x41f0, BlockAddIDType: 0x41e7,
  BlockAddIDExtraData: 0x41ed,
  Video: 0xe0, Colour: 0x55b0, MatrixCoefficients: 0x55b1, Range: 0x55b9, TransferCharacteristics: 0x55ba,
  Primaries: 0x55bb, MaxCLL: 0x55bc, MaxFALL: 0x55bd, MasteringMetadata: 0x55d0, PrimaryRChromaticityX: 0x55d1,
  ContentEncodings: 0x6d80, ContentEncoding: 0x6240, ContentEncodingScope: 0x5032, ContentEncodingType: 0x5033,
  ContentCompression: 0x5034, ContentCompAlgo: 0x4254, ContentCompSettings: 0x4255,
  Cues: 0x1c53bb6b, CuePoint: 0xbb, CueTime: 0xb3, CueTrackPositions: 0xb7, CueTrack: 0xf7, CueClusterPosition: 0xf1,
  CueRelativePosition: 0xf0, CueBlockNumber: 0x5378, CueCodecState: 0xea, CueReference: 0xdb,
  CueRefCluster: 0x97, CueRefCodecState: 0xeb,
  Chapters: 0x1043a770, EditionEntry: 0x45b9, ChapterAtom: 0xb6, ChapterTrack: 0x8f, ChapterTrackUID: 0x89,
  Tags: 0x1254c367, Tag: 0x7373, Targets: 0x63c0, TagTrackUID: 0x63c5, SimpleTag: 0x67c8, TagName: 0x45a3,
  TagString: 0x4487,
} as const;
