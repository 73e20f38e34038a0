// Every rule of this folder, for the catalog.
export * from "./rules.ts";
export { ACCESS_RULES, iFrameRange } from "./checks/access.ts";
export { APPLE_PACKAGE_RULES, APPLE_PLAYLIST_RULES } from "./checks/apple.ts";
export { BANDWIDTH_RULES } from "./checks/bandwidth.ts";
export { CODECS_RULES } from "./checks/codecs.ts";
export { HDR_RULES } from "./checks/hdr.ts";
export { PICTURE_RULES } from "./checks/picture.ts";
export { SWITCHING_RULES } from "./checks/switching.ts";
export { TIME_RULES } from "./checks/times.ts";

import * as dash from "./dash/rules.ts";
import * as hls from "./hls/rules.ts";

export const SYNTAX_RULES: readonly unknown[] = [...Object.values(hls), ...Object.values(dash)];
