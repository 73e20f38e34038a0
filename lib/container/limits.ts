/** How deep boxes or elements may lie in one another. Real files need nine levels. */
export const MAX_NESTING = 32;
/** How many boxes or elements one header may hold: a moov or moof box, or a Tracks element. */
export const MAX_HEADER_ITEMS = 100_000;
/** How much of one header is kept in memory. The tables of twelve hours of 60 Hz video fit. */
export const MAX_HEADER_SIZE: number = 64 << 20;
/** How many video tracks of one file are read. */
export const MAX_VIDEO_TRACKS = 64;
/** How many sample entries one moov box may hold. A spliced file has one for each part. */
export const MAX_SAMPLE_ENTRIES = 4096;
/** How many edits an edit list may have to be applied. */
export const MAX_EDITS = 100_000;
