// The rules of Annex D.
import type { Rule } from "../../rule/rule.ts";
import type { MessageSubject } from "../sei/kind.ts";
import { KINDS } from "../sei/picture_messages.ts";

export * from "./sei.ts";
export { timeCodeComplete, timeCodeCounts } from "../sei/time_code.ts";

export const MESSAGE_RULES: readonly Rule<MessageSubject>[] = [...KINDS.values()].flatMap((kind) => kind.rule ?? []);
