// Every rule of this folder, for the catalog.
export * from "./rules.ts";
export { ACCESS_RULES, iFrameRange } from "./checkers/access.ts";
export { APPLE_PACKAGE_RULES, APPLE_PLAYLIST_RULES } from "./checkers/apple.ts";
export { BANDWIDTH_RULES } from "./checkers/bandwidth.ts";
export { CODECS_RULES } from "./checkers/codecs.ts";
export { HDR_RULES } from "./checkers/hdr.ts";
export { PICTURE_RULES } from "./checkers/picture.ts";
export { SWITCHING_RULES } from "./checkers/switching.ts";
export { TIME_RULES } from "./checkers/times.ts";

import * as dash from "./dash/rules.ts";
import * as hls from "./hls/rules.ts";

export const SYNTAX_RULES: readonly unknown[] = [...Object.values(hls), ...Object.values(dash)];
