// SKELETON
import type { StructTypes } from "../text/struct_type.ts";

export const HDR10_STRUCTS: StructTypes = {};
