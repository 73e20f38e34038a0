// SKELETON
import type { StructTypes } from "../text/struct_type.ts";

export const HEVC_STRUCTS: StructTypes = {};
