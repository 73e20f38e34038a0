export {
  constantInSequence,
  payloadComplete,
  payloadEnds,
  presentFromStart,
  presentInEverySequence,
} from "./carriage.ts";
export { DISPLAY_RULES } from "./display.ts";
export { LIGHT_RULES } from "./light.ts";
export { displayPresent, SIGNALLING_RULES } from "./signalling.ts";
