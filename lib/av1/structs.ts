// SKELETON
import type { StructTypes } from "../text/struct_type.ts";

export const AV1_STRUCTS: StructTypes = {};
