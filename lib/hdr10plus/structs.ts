// SKELETON
import type { StructTypes } from "../text/struct_type.ts";

export const HDR10PLUS_STRUCTS: StructTypes = {};
