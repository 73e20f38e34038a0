// Every rule of AV1. A module exports its rules one by one, or in lists.
export * from "./decoder_model.ts";
export * from "./film_grain.ts";
export * from "./frame_header.ts";
export * from "./hdr10plus.ts";
export * from "./level.ts";
export * from "./metadata.ts";
export * from "./obu.ts";
export * from "./operating_point.ts";
export * from "./order.ts";
export * from "./sequence_header.ts";
export * from "./tiles.ts";
